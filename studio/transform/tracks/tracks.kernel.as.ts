// The SIMD of `spectrum.ts` and `oscillator-bank.ts`, which have the plain versions.
import { complexFft } from "../../../src/simd/fft.as";
import { add, all, at, at4, mul, mulAdd, put, put4, reversed, sub } from "../../../src/simd/vector.as";

export { heapBase } from "../../../src/simd/vector.as";

const MAX_SIZE = 16_384;
const EVEN = memory.data(2 * MAX_SIZE + 16, 16);
const ODD = memory.data(2 * MAX_SIZE + 16, 16);
/** cos and sin of 2πk / size are at index size + k, for each power of two. */
const COS = memory.data(8 * MAX_SIZE, 16);
const SIN = memory.data(8 * MAX_SIZE, 16);

function tabulate(size: i32): void {
  if (at(COS, size) !== 0) return;
  for (let k = 0; k < size; k++) {
    put(COS, size + k, f32(Math.cos((2 * Math.PI * k) / size)));
    put(SIN, size + k, f32(Math.sin((2 * Math.PI * k) / size)));
  }
}

export function centredSpectrum(signal: usize, size: i32, binCount: i32, re: usize, im: usize, sizes: usize): void {
  const half = size >> 1;
  tabulate(size);
  for (let n = 0; n < size; n += 8) {
    const a = mul(at4(signal, n), sub(all(1), at4(COS, size + n)));
    const b = mul(at4(signal, n + 4), sub(all(1), at4(COS, size + n + 4)));
    put4(EVEN, (n ^ half) >> 1, v128.shuffle<f32>(a, b, 0, 2, 4, 6));
    put4(ODD, (n ^ half) >> 1, v128.shuffle<f32>(a, b, 1, 3, 5, 7));
  }
  complexFft(EVEN, ODD, half);
  put(EVEN, half, at(EVEN, 0));
  put(ODD, half, at(ODD, 0));
  const scale = all(0.5 / f32(size));
  for (let k = 0; k < min(binCount, half); k += 4) {
    const mirrorRe = reversed(at4(EVEN, half - k - 3));
    const mirrorIm = reversed(at4(ODD, half - k - 3));
    const gapRe = sub(at4(EVEN, k), mirrorRe);
    const sumIm = add(at4(ODD, k), mirrorIm);
    const cos = at4(COS, size + k);
    const sin = at4(SIN, size + k);
    const x = mul(scale, add(add(at4(EVEN, k), mirrorRe), sub(mul(sumIm, cos), mul(gapRe, sin))));
    const y = mul(scale, sub(sub(at4(ODD, k), mirrorIm), add(mul(sumIm, sin), mul(gapRe, cos))));
    put4(re, k, x);
    put4(im, k, y);
    put4(sizes, k, f32x4.sqrt(mulAdd(x, x, mul(y, y))));
  }
  put(re, half, (at(EVEN, 0) - at(ODD, 0)) / f32(size));
  put(im, half, 0);
  put(sizes, half, abs(at(re, half)));
}

/** cos 2πx, within 2 parts in a million. */
function cosine(cycles: v128): v128 {
  // Adding this and taking it away leaves the nearest integer.
  const x = sub(cycles, sub(add(cycles, all(12582912)), all(12582912)));
  const xx = mul(x, x);
  const high = mulAdd(xx, mulAdd(xx, all(-21.0707054), all(58.790267)), all(-85.2715778));
  return mulAdd(xx, mulAdd(xx, mulAdd(xx, high, all(64.928654)), all(-19.7389803)), all(0.99999921));
}

export function oscillate(terms: usize, count: i32, out: usize, length: i32): void {
  for (let i = 0; i < 6 * count; i += 6) {
    const level = all(at(terms, i));
    const rise = all(at(terms, i + 1));
    const a = all(at(terms, i + 2));
    const b = all(at(terms, i + 3));
    const c = all(at(terms, i + 4));
    const d = all(at(terms, i + 5));
    let t = f32x4(0, 1, 2, 3);
    for (let n = 0; n < length; n += 4) {
      const wave = inline.always(cosine(mulAdd(t, mulAdd(t, mulAdd(t, d, c), b), a)));
      put4(out, n, mulAdd(mulAdd(t, rise, level), wave, at4(out, n)));
      t = add(t, all(4));
    }
  }
}
