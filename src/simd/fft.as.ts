// Fourier transforms of up to 8,192 complex points, with real and imaginary parts in separate arrays.
import { add, all, at, at4, mul, put, put4, reversed, sub } from "./vector.as";

const MAX_SIZE = 8192;
/** e^(−2πik / size) is at index size + k, for each power of two. */
export const COS = memory.data(16 * MAX_SIZE, 16);
export const SIN = memory.data(16 * MAX_SIZE, 16);
const SPARE_RE = memory.data(4 * MAX_SIZE, 16);
const SPARE_IM = memory.data(4 * MAX_SIZE, 16);
const OTHER_RE = memory.data(4 * MAX_SIZE, 16);
const OTHER_IM = memory.data(4 * MAX_SIZE, 16);
let tabledSize = 0;

export function tabulate(size: i32): void {
  while (tabledSize < size) {
    tabledSize = max(1, 2 * tabledSize);
    for (let k = 0; k < tabledSize; k++) {
      put(COS, tabledSize + k, f32(Math.cos((2 * Math.PI * k) / tabledSize)));
      put(SIN, tabledSize + k, f32(-Math.sin((2 * Math.PI * k) / tabledSize)));
    }
  }
}

function putTurned(re: usize, im: usize, index: i32, x: v128, y: v128, cos: v128, sin: v128): void {
  put4(re, index, sub(mul(x, cos), mul(y, sin)));
  put4(im, index, add(mul(x, sin), mul(y, cos)));
}

/** One of Stockham's passes, on transforms of length `n` that lie `stride` floats apart. */
function radix4(n: i32, stride: i32, re: usize, im: usize, toRe: usize, toIm: usize): void {
  const quarter = (n >> 2) * stride;
  for (let p = 0; p < n >> 2; p++) {
    const cos1 = all(at(COS, n + p));
    const sin1 = all(at(SIN, n + p));
    const cos2 = all(at(COS, n + 2 * p));
    const sin2 = all(at(SIN, n + 2 * p));
    const cos3 = all(at(COS, n + 3 * p));
    const sin3 = all(at(SIN, n + 3 * p));
    for (let i = p * stride, end = i + stride, to = 4 * i; i < end; i += 4, to += 4) {
      const sumRe = add(at4(re, i), at4(re, i + 2 * quarter));
      const sumIm = add(at4(im, i), at4(im, i + 2 * quarter));
      const gapRe = sub(at4(re, i), at4(re, i + 2 * quarter));
      const gapIm = sub(at4(im, i), at4(im, i + 2 * quarter));
      const oddSumRe = add(at4(re, i + quarter), at4(re, i + 3 * quarter));
      const oddSumIm = add(at4(im, i + quarter), at4(im, i + 3 * quarter));
      const oddGapRe = sub(at4(re, i + quarter), at4(re, i + 3 * quarter));
      const oddGapIm = sub(at4(im, i + quarter), at4(im, i + 3 * quarter));
      put4(toRe, to, add(sumRe, oddSumRe));
      put4(toIm, to, add(sumIm, oddSumIm));
      inline.always(putTurned(toRe, toIm, to + stride, add(gapRe, oddGapIm), sub(gapIm, oddGapRe), cos1, sin1));
      inline.always(putTurned(toRe, toIm, to + 2 * stride, sub(sumRe, oddSumRe), sub(sumIm, oddSumIm), cos2, sin2));
      inline.always(putTurned(toRe, toIm, to + 3 * stride, sub(gapRe, oddGapIm), add(gapIm, oddGapRe), cos3, sin3));
    }
  }
}

/** The last pass, where the length is twice a power of four. */
function radix2(stride: i32, from: usize, to: usize): void {
  for (let i = 0; i < stride; i += 4) {
    put4(to, i, add(at4(from, i), at4(from, i + stride)));
    put4(to, i + stride, sub(at4(from, i), at4(from, i + stride)));
  }
}

/** The first pass, whose butterflies lie side by side: four at a time, and then transposed. */
function firstPass(n: i32, re: usize, im: usize): void {
  const quarter = n >> 2;
  for (let p = 0; p < quarter; p += 4) {
    const cos1 = at4(COS, n + p);
    const sin1 = at4(SIN, n + p);
    const cos2 = at4(COS, (n >> 1) + p);
    const sin2 = at4(SIN, (n >> 1) + p);
    const cos3 = sub(mul(cos1, cos2), mul(sin1, sin2));
    const sin3 = add(mul(cos1, sin2), mul(sin1, cos2));
    const sumRe = add(at4(re, p), at4(re, p + 2 * quarter));
    const sumIm = add(at4(im, p), at4(im, p + 2 * quarter));
    const gapRe = sub(at4(re, p), at4(re, p + 2 * quarter));
    const gapIm = sub(at4(im, p), at4(im, p + 2 * quarter));
    const oddSumRe = add(at4(re, p + quarter), at4(re, p + 3 * quarter));
    const oddSumIm = add(at4(im, p + quarter), at4(im, p + 3 * quarter));
    const oddGapRe = sub(at4(re, p + quarter), at4(re, p + 3 * quarter));
    const oddGapIm = sub(at4(im, p + quarter), at4(im, p + 3 * quarter));
    const to = 4 * p;
    put4(SPARE_RE, to, add(sumRe, oddSumRe));
    put4(SPARE_IM, to, add(sumIm, oddSumIm));
    inline.always(putTurned(SPARE_RE, SPARE_IM, to + 4, add(gapRe, oddGapIm), sub(gapIm, oddGapRe), cos1, sin1));
    inline.always(putTurned(SPARE_RE, SPARE_IM, to + 8, sub(sumRe, oddSumRe), sub(sumIm, oddSumIm), cos2, sin2));
    inline.always(putTurned(SPARE_RE, SPARE_IM, to + 12, sub(gapRe, oddGapIm), add(gapIm, oddGapRe), cos3, sin3));
    inline.always(transpose(SPARE_RE, to));
    inline.always(transpose(SPARE_IM, to));
  }
}

function transpose(array: usize, index: i32): void {
  const low = v128.shuffle<f32>(at4(array, index), at4(array, index + 4), 0, 4, 1, 5);
  const high = v128.shuffle<f32>(at4(array, index), at4(array, index + 4), 2, 6, 3, 7);
  const nextLow = v128.shuffle<f32>(at4(array, index + 8), at4(array, index + 12), 0, 4, 1, 5);
  const nextHigh = v128.shuffle<f32>(at4(array, index + 8), at4(array, index + 12), 2, 6, 3, 7);
  put4(array, index, v128.shuffle<f32>(low, nextLow, 0, 1, 4, 5));
  put4(array, index + 4, v128.shuffle<f32>(low, nextLow, 2, 3, 6, 7));
  put4(array, index + 8, v128.shuffle<f32>(high, nextHigh, 0, 1, 4, 5));
  put4(array, index + 12, v128.shuffle<f32>(high, nextHigh, 2, 3, 6, 7));
}

/** In place: X[k] = Σ x[n] e^(−2πikn / size), for a power of two from 16. Swap the two parts for the inverse, unscaled. */
export function complexFft(re: usize, im: usize, size: i32): void {
  tabulate(size);
  firstPass(size, re, im);
  let isInSpare = true;
  for (let n = size >> 2, stride = 4; n > 1; n >>= 2, stride <<= 2) {
    const fromRe = isInSpare ? SPARE_RE : OTHER_RE;
    const fromIm = isInSpare ? SPARE_IM : OTHER_IM;
    if (n === 2) {
      radix2(stride, fromRe, re);
      radix2(stride, fromIm, im);
    } else if (n === 4) radix4(n, stride, fromRe, fromIm, re, im);
    else radix4(n, stride, fromRe, fromIm, isInSpare ? OTHER_RE : SPARE_RE, isInSpare ? OTHER_IM : SPARE_IM);
    isInSpare = !isInSpare;
  }
}

/**
 * The squared size of bins 0 to size / 2 − 1 of a real signal, which is given as its even and its odd samples and is
 * overwritten. Each of those needs room for one more. `size` is at most 8,192.
 */
export function realPowers(even: usize, odd: usize, size: i32, powers: usize): void {
  const half = size >> 1;
  tabulate(size);
  complexFft(even, odd, half);
  put(even, half, at(even, 0));
  put(odd, half, at(odd, 0));
  for (let k = 0; k < half; k += 4) {
    const mirrorRe = reversed(at4(even, half - k - 3));
    const mirrorIm = reversed(at4(odd, half - k - 3));
    const gapRe = sub(at4(even, k), mirrorRe);
    const sumIm = add(at4(odd, k), mirrorIm);
    const cos = at4(COS, size + k);
    const sin = at4(SIN, size + k);
    const x = add(add(at4(even, k), mirrorRe), add(mul(sumIm, cos), mul(gapRe, sin)));
    const y = add(sub(at4(odd, k), mirrorIm), sub(mul(sumIm, sin), mul(gapRe, cos)));
    put4(powers, k, mul(all(0.25), add(mul(x, x), mul(y, y))));
  }
}
