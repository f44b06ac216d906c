// The time-warped MDCT. `warped-transform.ts` has the plain version, and `vector-warp.ts` calls this one.
import { interpolate } from "../simd/interpolation.as";
import { add, all, at4, div, mul, mulAdd, put4, reversed, sub } from "../simd/vector.as";

export { dct4 } from "../simd/dct4.as";
export { heapBase } from "../simd/vector.as";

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
