import { all, at4, exp2, log2, mul, mulAdd, put4, totals } from "../../src/simd/vector.as";

export function logarithms(values: usize, count: i32, scale: f32): void {
  for (let i = 0; i < count; i += 4) put4(values, i, mul(all(scale), inline.always(log2(at4(values, i)))));
}

export function exponentials(values: usize, count: i32, scale: f32): void {
  for (let i = 0; i < count; i += 4) put4(values, i, inline.always(exp2(mul(all(scale), at4(values, i)))));
}

export function slidingDots(signal: usize, stride: i32, taps: usize, tapCount: i32, out: usize, count: i32): void {
  for (let i = 0; i < count; i += 4) {
    let a = all(0);
    let b = a;
    let c = a;
    let d = a;
    for (let k = 0, n = i * stride; k < tapCount; k += 4, n += 4) {
      const four = at4(taps, k);
      a = mulAdd(four, at4(signal, n), a);
      b = mulAdd(four, at4(signal, n + stride), b);
      c = mulAdd(four, at4(signal, n + 2 * stride), c);
      d = mulAdd(four, at4(signal, n + 3 * stride), d);
    }
    put4(out, i, inline.always(totals(a, b, c, d)));
  }
}
