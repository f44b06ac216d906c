// The time-warped MDCT. `warped-transform.ts` has the plain version, and `vector-warp.ts` calls this one.
import { complexFft } from "../simd/fft.as";
import { interpolate } from "../simd/interpolation.as";
import { add, all, at4, div, mul, mulAdd, put, put4, reversed, sub } from "../simd/vector.as";

export { heapBase } from "../simd/vector.as";

const MAX_SIZE = 8192;
const RE = memory.data(2 * MAX_SIZE, 16);
const IM = memory.data(2 * MAX_SIZE, 16);
/** A transform's twiddles start at half its size. */
const COS = memory.data(4 * MAX_SIZE, 16);
const SIN = memory.data(4 * MAX_SIZE, 16);
/** Each power of two that has its twiddles is a bit of this. */
let tabledSizes = 0;

/** The window's way up each edge, from 0 to 1, as straight lines in the position; and its shape and height. */
let riseStart: f32 = 0;
let riseSlope: f32 = 0;
let fallStart: f32 = 0;
let fallSlope: f32 = 0;
let slopeMix: f32 = 0;
let height: f32 = 0;

export function setWindow(rise: f32, risePerPoint: f32, fall: f32, fallPerPoint: f32, mix: f32, scale: f32): void {
  riseStart = rise;
  riseSlope = risePerPoint;
  fallStart = fall;
  fallSlope = fallPerPoint;
  slopeMix = mix / (2 * Mathf.PI);
  height = scale;
}

function withinUnit(x: v128): v128 {
  return f32x4.pmin(all(1), f32x4.pmax(all(0), x));
}

/** sin(πx / 2) from −1 to 1, within 2 parts in a million. */
function quarterSine(x: v128): v128 {
  const xx = mul(x, x);
  return mul(x, mulAdd(xx, mulAdd(xx, mulAdd(xx, all(-0.0043331), all(0.0794343)), all(-0.6458928)), all(1.570791)));
}

function windowAt(positions: v128): v128 {
  const rise = mulAdd(positions, all(riseSlope), all(riseStart));
  const x = withinUnit(f32x4.pmin(rise, mulAdd(positions, all(fallSlope), all(fallStart))));
  // sin(2πx) is the quarter sine of a triangle wave.
  const ramp = mul(x, all(4));
  const triangle = f32x4.pmax(f32x4.pmin(ramp, sub(all(2), ramp)), sub(ramp, all(4)));
  const bent = sub(x, mul(all(slopeMix), inline.always(quarterSine(triangle))));
  return mul(all(height), inline.always(quarterSine(bent)));
}

/** Reads one stretch of a signal at `count` even steps of the warped axis, from position `first`, under the window. */
export function warp(
  signal: usize,
  taps: usize,
  out: usize,
  count: i32,
  first: f32,
  firstShare: f32,
  shareStep: f32,
  start: f32,
  duration: f32,
  bend: f32,
): void {
  const rest = all(1 - bend);
  let counts = f32x4(0, 1, 2, 3);
  for (let n = 0; n < count; n += 4) {
    const y = withinUnit(mulAdd(counts, all(shareStep), all(firstShare)));
    const root = f32x4.sqrt(mulAdd(y, all(4 * bend), mul(rest, rest)));
    const times = add(all(start), div(mul(y, all(2 * duration)), add(rest, root)));
    const gains = inline.always(windowAt(add(counts, all(first))));
    put4(out, n, mul(gains, inline.always(interpolate(signal, taps, times))));
    counts = add(counts, all(4));
  }
}

/** Reads `count` samples of one stretch from the warped axis, under the window. */
export function unwarp(
  warped: usize,
  taps: usize,
  out: usize,
  count: i32,
  firstShare: f32,
  shareStep: f32,
  from: f32,
  length: f32,
  bend: f32,
): void {
  let counts = f32x4(0, 1, 2, 3);
  for (let n = 0; n < count; n += 4) {
    // Lanes past the end repeat the last sample, so that they read nothing further out.
    const x = mulAdd(f32x4.pmin(counts, all(f32(count - 1))), all(shareStep), all(firstShare));
    const positions = mulAdd(mul(x, all(length)), mulAdd(x, all(bend), all(1 - bend)), all(from));
    const gains = inline.always(windowAt(positions));
    put4(out, n, mul(gains, inline.always(interpolate(warped, taps, sub(positions, all(0.5))))));
    counts = add(counts, all(4));
  }
}

/** Adds half a block on each side into the block: evenly about its start, and oddly about its end. */
export function fold(block: usize, size: i32): void {
  for (let n = 0; n < size >> 1; n += 4) {
    put4(block, n, add(at4(block, n), reversed(at4(block, -4 - n))));
    put4(block, size - 4 - n, sub(at4(block, size - 4 - n), reversed(at4(block, size + n))));
  }
}

/** Carries the block on in the same way, for `margin` points on each side. */
export function unfold(block: usize, size: i32, margin: i32): void {
  for (let n = 0; n < margin; n += 4) {
    put4(block, -4 - n, reversed(at4(block, n)));
    put4(block, size + n, f32x4.neg(reversed(at4(block, size - 4 - n))));
  }
}

function tabulate(size: i32): void {
  const scale = Math.sqrt(Math.sqrt(2.0 / size));
  for (let n = 0; n < size >> 1; n++) {
    const angle = (-Math.PI * (n + 0.125)) / size;
    put(COS, (size >> 1) + n, f32(scale * Math.cos(angle)));
    put(SIN, (size >> 1) + n, f32(scale * Math.sin(angle)));
  }
  tabledSizes |= size;
}

function putTwiddled(half: i32, n: i32, x: v128, y: v128): void {
  put4(RE, n, sub(mul(x, at4(COS, half + n)), mul(y, at4(SIN, half + n))));
  put4(IM, n, add(mul(x, at4(SIN, half + n)), mul(y, at4(COS, half + n))));
}

/** `Dct4`'s transform, for a power of two from 32. */
export function dct4(values: usize, size: i32): void {
  const half = size >> 1;
  if ((tabledSizes & size) === 0) tabulate(size);
  for (let n = 0; n < half; n += 4) {
    const x = v128.shuffle<f32>(at4(values, 2 * n), at4(values, 2 * n + 4), 0, 2, 4, 6);
    const y = v128.shuffle<f32>(at4(values, size - 8 - 2 * n), at4(values, size - 4 - 2 * n), 7, 5, 3, 1);
    inline.always(putTwiddled(half, n, x, y));
  }
  complexFft(RE, IM, half);
  for (let n = 0; n < half; n += 4) inline.always(putTwiddled(half, n, at4(RE, n), at4(IM, n)));
  for (let n = 0; n < half; n += 4) {
    const odd = f32x4.neg(at4(IM, half - 4 - n));
    put4(values, 2 * n, v128.shuffle<f32>(at4(RE, n), odd, 0, 7, 1, 6));
    put4(values, 2 * n + 4, v128.shuffle<f32>(at4(RE, n), odd, 2, 5, 3, 4));
  }
}
