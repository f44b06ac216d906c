// The SIMD of `frame-spectrum.ts`, `frame-wave.ts` and `pulse-onset.ts`, which have the plain versions.
import { COS, complexFft, SIN, tabulate } from "../../../src/simd/fft.as";
import { interpolate } from "../../../src/simd/interpolation.as";
import { add, all, at, at4, div, mul, mulAdd, put, put4, reversed, sub } from "../../../src/simd/vector.as";

export { complexFft } from "../../../src/simd/fft.as";
export { heapBase } from "../../../src/simd/vector.as";

const MAX_SIZE = 16_384;
/** A frame's samples, with its centre in the middle. */
const WAVE = memory.data(4 * MAX_SIZE, 16);
/** A real transform is a complex one of half the size, whose two parts are the even and the odd samples. */
const EVEN = memory.data(2 * MAX_SIZE + 16, 16);
const ODD = memory.data(2 * MAX_SIZE + 16, 16);

/** cos²(πx / 2) from −1 to 1. The cosine is (1 − x²) times a series, so that it ends at 0. */
function hann(x: v128): v128 {
  const xx = mul(x, x);
  const high = mulAdd(xx, mulAdd(xx, all(0.0000243), all(-0.00089452)), all(0.01996896));
  const cosine = mul(sub(all(1), xx), mulAdd(xx, mulAdd(xx, high, all(-0.23370055)), all(1)));
  return mul(cosine, cosine);
}

function within(x: v128, reach: f32): v128 {
  return f32x4.pmin(all(reach), f32x4.pmax(all(-reach), x));
}

function warpedPosition(time: v128, slope: f32, curvature: f32): v128 {
  return mul(time, mulAdd(time, mulAdd(time, all(curvature / 6), all(slope / 2)), all(1)));
}

/** One step of Newton's method towards the time of a position. */
function nearerTime(time: v128, position: v128, slope: f32, curvature: f32): v128 {
  const pace = mulAdd(time, mulAdd(time, all(curvature / 2), all(slope)), all(1));
  return sub(time, div(sub(inline.always(warpedPosition(time, slope, curvature)), position), pace));
}

function evens(array: usize, index: i32): v128 {
  return v128.shuffle<f32>(at4(array, index), at4(array, index + 4), 0, 2, 4, 6);
}

function odds(array: usize, index: i32): v128 {
  return v128.shuffle<f32>(at4(array, index), at4(array, index + 4), 1, 3, 5, 7);
}

function putPairs(array: usize, index: i32, firsts: v128, seconds: v128): void {
  put4(array, index, v128.shuffle<f32>(firsts, seconds, 0, 4, 1, 5));
  put4(array, index + 4, v128.shuffle<f32>(firsts, seconds, 2, 6, 3, 7));
}

/** From `WAVE` to bins 0 to size / 2, as pairs. */
function forward(size: i32, bins: usize): void {
  const half = size >> 1;
  tabulate(size);
  for (let n = 0; n < size; n += 8) {
    put4(EVEN, n >> 1, inline.always(evens(WAVE, n ^ half)));
    put4(ODD, n >> 1, inline.always(odds(WAVE, n ^ half)));
  }
  complexFft(EVEN, ODD, half);
  put(EVEN, half, at(EVEN, 0));
  put(ODD, half, at(ODD, 0));
  for (let k = 0; k < half; k += 4) {
    const mirrorRe = reversed(at4(EVEN, half - k - 3));
    const mirrorIm = reversed(at4(ODD, half - k - 3));
    const gapRe = sub(at4(EVEN, k), mirrorRe);
    const sumIm = add(at4(ODD, k), mirrorIm);
    const turnedRe = mulAdd(sumIm, at4(COS, size + k), mul(gapRe, at4(SIN, size + k)));
    const turnedIm = sub(mul(sumIm, at4(SIN, size + k)), mul(gapRe, at4(COS, size + k)));
    const re = mul(all(0.5), add(add(at4(EVEN, k), mirrorRe), turnedRe));
    const im = mul(all(0.5), add(sub(at4(ODD, k), mirrorIm), turnedIm));
    inline.always(putPairs(bins, 2 * k, re, im));
  }
  put(bins, size, at(EVEN, 0) - at(ODD, 0));
  put(bins, size + 1, 0);
}

/** From such bins to `WAVE`, unscaled. */
function inverse(size: i32, bins: usize): void {
  const half = size >> 1;
  tabulate(size);
  put(bins, 1, 0);
  put(bins, size + 1, 0);
  for (let k = 0; k < half; k += 4) {
    const re = inline.always(evens(bins, 2 * k));
    const im = inline.always(odds(bins, 2 * k));
    const mirrorRe = reversed(inline.always(evens(bins, size - 2 * k - 6)));
    const mirrorIm = reversed(inline.always(odds(bins, size - 2 * k - 6)));
    const cos = at4(COS, size + k);
    const sin = at4(SIN, size + k);
    put4(EVEN, k, add(add(re, mirrorRe), sub(mul(sub(re, mirrorRe), sin), mul(add(im, mirrorIm), cos))));
    put4(ODD, k, add(sub(im, mirrorIm), mulAdd(sub(re, mirrorRe), cos, mul(add(im, mirrorIm), sin))));
  }
  complexFft(ODD, EVEN, half);
  for (let n = 0; n < size; n += 8) inline.always(putPairs(WAVE, n ^ half, at4(EVEN, n >> 1), at4(ODD, n >> 1)));
}

/** The frame's centre lies `fraction` past the sample at `signal`. */
export function frameSpectrum(
  signal: usize,
  taps: usize,
  fraction: f32,
  oversampling: f32,
  reach: f32,
  slope: f32,
  curvature: f32,
  size: i32,
  bins: usize,
): void {
  memory.fill(WAVE, 0, size << 2);
  const end = (i32(reach) + 4) & ~3;
  for (let n = -end; n < end; n += 4) {
    const position = within(add(all(f32(n)), f32x4(0, 1, 2, 3)), reach);
    let time = inline.always(nearerTime(position, position, slope, curvature));
    time = inline.always(nearerTime(time, position, slope, curvature));
    time = inline.always(nearerTime(time, position, slope, curvature));
    const samples = inline.always(interpolate(signal, taps, mulAdd(time, all(oversampling), all(fraction))));
    put4(WAVE, (size >> 1) + n, mul(samples, inline.always(hann(div(position, all(reach))))));
  }
  forward(size, bins);
}

export function addFrameWave(
  bins: usize,
  taps: usize,
  pointCount: i32,
  size: f32,
  reach: f32,
  speed: f32,
  slope: f32,
  curvature: f32,
  firstTime: f32,
  count: i32,
  samples: usize,
  weights: usize,
): void {
  inverse(pointCount, bins);
  const centre = WAVE + (pointCount << 1);
  for (let n = 0; n < count; n += 4) {
    const time = add(all(firstTime + f32(n)), f32x4(0, 1, 2, 3));
    const position = within(mul(all(speed), inline.always(warpedPosition(time, slope, curvature))), reach);
    const window = inline.always(hann(div(position, all(reach))));
    const wave = inline.always(interpolate(centre, taps, mul(position, all(f32(pointCount) / size))));
    put4(samples, n, mulAdd(mul(window, wave), all(1 / size), at4(samples, n)));
    put4(weights, n, mulAdd(window, window, at4(weights, n)));
  }
}
