// Sums over rows of floats, whose length is a multiple of eight. `rows.ts` has the plain versions.
import { add, all, at4, mul, mulAdd, put4, total } from "../../src/simd/vector.as";

export { heapBase } from "../../src/simd/vector.as";

export function dot(a: usize, b: usize, length: i32): f32 {
  let even = all(0);
  let odd = all(0);
  for (const end = a + 4 * length; a < end; a += 32, b += 32) {
    even = mulAdd(v128.load(a), v128.load(b), even);
    odd = mulAdd(v128.load(a, 16), v128.load(b, 16), odd);
  }
  return total(add(even, odd));
}

export function addScaled(to: usize, from: usize, scale: f32, length: i32): void {
  const scales = all(scale);
  for (const end = to + 4 * length; to < end; to += 32, from += 32) {
    v128.store(to, mulAdd(v128.load(from), scales, v128.load(to)));
    v128.store(to, mulAdd(v128.load(from, 16), scales, v128.load(to, 16)), 16);
  }
}

export function multiply(row: usize, by: usize, length: i32): void {
  for (let i = 0; i < length; i += 4) put4(row, i, mul(at4(row, i), at4(by, i)));
}
