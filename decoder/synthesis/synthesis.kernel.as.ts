// The synthesiser's inner loops. Each has a plain version, in the file that its comment names.
import { dct4 } from "../../src/simd/dct4.as";
import { complexFft } from "../../src/simd/fft.as";
import { add, all, at, at4, div, exp2, mul, mulAdd, put, put4, reversed, sub } from "../../src/simd/vector.as";

export { heapBase } from "../../src/simd/vector.as";

const OCTAVES_PER_POWER_DB: f32 = 0.33219281;
const OCTAVES_PER_AMPLITUDE_DB: f32 = 0.1660964;
const MAX_SIZE = 2048;
const RE = memory.data(4 * MAX_SIZE, 16);
const IM = memory.data(4 * MAX_SIZE, 16);
const BLOCK = memory.data(4 * MAX_SIZE, 16);
/** The window for noise blocks of each size starts at the index of that size. */
const WINDOW = memory.data(4 * MAX_SIZE, 16);

/** minimum-phase.ts: from the log gain at `points` + 1 frequencies to the phase, in place. */
export function hilbert(values: usize, points: i32): void {
  const size = 2 * points;
  for (let i = 0; i < size; i++) put(RE, i, at(values, min(i, size - i)) / f32(size));
  memory.fill(IM, 0, size << 2);
  complexFft(RE, IM, size);
  for (let n = 1; n < points; n++) put(RE, n, 2 * at(RE, n));
  keepOnly(RE, size, 0, points + 1);
  memory.fill(values, 0, size << 2);
  complexFft(RE, values, size);
}

/** sin 2πx, within 4 parts in a million. */
function sineOfTurns(turns: v128): v128 {
  const nearest = sub(turns, f32x4.nearest(turns));
  const folded = f32x4.pmax(sub(all(-0.5), nearest), f32x4.pmin(sub(all(0.5), nearest), nearest));
  const x = mul(folded, all(2 * Mathf.PI));
  const xx = mul(x, x);
  const high = mulAdd(xx, mulAdd(xx, all(1.0 / 362880), all(-1.0 / 5040)), all(1.0 / 120));
  return mul(x, mulAdd(xx, mulAdd(xx, high, all(-1.0 / 6)), all(1)));
}

/** harmonic-phases.ts: the cosines and sines of `count` angles. The cosines replace the angles. */
export function unitPhasors(angles: usize, sines: usize, count: i32): void {
  for (let i = 0; i < count; i += 4) {
    const turns = mul(at4(angles, i), all(0.5 / Mathf.PI));
    put4(sines, i, inline.always(sineOfTurns(turns)));
    put4(angles, i, inline.always(sineOfTurns(add(turns, all(0.25)))));
  }
}

/** pulse-table.ts: one period of `size` spline coefficients, from `count` harmonics. */
export function pulsePeriod(
  levelDb: usize,
  noiseDb: usize,
  real: usize,
  imag: usize,
  count: i32,
  pitchHz: f32,
  size: i32,
  period: usize,
): void {
  for (let i = 0; i < count; i += 4) {
    const level = inline.always(exp2(mul(at4(levelDb, i), all(OCTAVES_PER_POWER_DB))));
    const noise = inline.always(exp2(mul(at4(noiseDb, i), all(OCTAVES_PER_POWER_DB))));
    const power = mul(f32x4.pmax(all(0), sub(level, noise)), all(2 * pitchHz));
    const x = mul(add(all(f32(i)), f32x4(1, 2, 3, 4)), all(Mathf.PI / f32(size)));
    const xx = mul(x, x);
    const sinc = mulAdd(xx, mulAdd(xx, mulAdd(xx, all(-1.0 / 5040), all(1.0 / 120)), all(-1.0 / 6)), all(1));
    const norm = mulAdd(at4(real, i), at4(real, i), mulAdd(at4(imag, i), at4(imag, i), all(1e-30)));
    const scale = div(f32x4.sqrt(div(power, norm)), mul(mul(sinc, sinc), mul(sinc, sinc)));
    put4(period, i + 1, mul(scale, at4(real, i)));
    put4(IM, i + 1, mul(scale, at4(imag, i)));
  }
  keepOnly(period, size, 1, count);
  keepOnly(IM, size, 1, count);
  complexFft(IM, period, size);
}

function keepOnly(array: usize, size: i32, first: i32, count: i32): void {
  memory.fill(array, 0, first << 2);
  memory.fill(array + ((first + count) << 2), 0, (size - first - count) << 2);
}

/** Six times the spline at four phases. The four coefficients of each lie side by side, so they are read and transposed. */
function readSpline(spline: usize, size: i32, cycles: v128): v128 {
  const position = mul(cycles, all(f32(size)));
  const whole = f32x4.floor(position);
  const t = sub(position, whole);
  // Adding 2²³ leaves a whole number in the low bits.
  const index = v128.and(add(whole, all(8388608)), i32x4.splat(size - 1));
  const first = at4(spline, i32x4.extract_lane(index, 0));
  const second = at4(spline, i32x4.extract_lane(index, 1));
  const third = at4(spline, i32x4.extract_lane(index, 2));
  const fourth = at4(spline, i32x4.extract_lane(index, 3));
  const low = v128.shuffle<f32>(first, second, 0, 4, 1, 5);
  const high = v128.shuffle<f32>(first, second, 2, 6, 3, 7);
  const nextLow = v128.shuffle<f32>(third, fourth, 0, 4, 1, 5);
  const nextHigh = v128.shuffle<f32>(third, fourth, 2, 6, 3, 7);
  const a = v128.shuffle<f64>(low, nextLow, 0, 2);
  const b = v128.shuffle<f64>(low, nextLow, 1, 3);
  const c = v128.shuffle<f64>(high, nextHigh, 0, 2);
  const d = v128.shuffle<f64>(high, nextHigh, 1, 3);
  const cubic = mulAdd(all(3), sub(b, c), sub(d, a));
  const square = mul(all(3), add(sub(a, b), sub(c, b)));
  const linear = mul(all(3), sub(c, a));
  return mulAdd(t, mulAdd(t, mulAdd(t, cubic, square), linear), mulAdd(all(4), b, add(a, c)));
}

/** voice-source.ts: `count` samples of one note, of which the first lies `lead` samples into a frame of `length`. */
export function glide(
  fromSpline: usize,
  fromSize: i32,
  toSpline: usize,
  toSize: i32,
  fromDb: f32,
  toDb: f32,
  periodCount: f32,
  bend: f32,
  lead: f32,
  length: f32,
  count: i32,
  modulation: f32,
  voice: usize,
  swing: usize,
): void {
  const perSample = all(1 / length);
  let times = add(all(lead), f32x4(0, 1, 2, 3));
  const firstDb = mulAdd(mul(times, perSample), all(toDb - fromDb), all(fromDb));
  let amplitude = div(inline.always(exp2(mul(firstDb, all(OCTAVES_PER_AMPLITUDE_DB)))), all(6));
  // The growth is so near to 1 that a float would round it badly, so its excess is kept.
  const growth = all(f32(Math.expm1((Math.LN2 * 4 * OCTAVES_PER_AMPLITUDE_DB * (toDb - fromDb)) / length)));
  for (let n = 0; n < count; n += 4) {
    const share = mul(times, perSample);
    const cycles = mul(mul(all(periodCount), share), mulAdd(all(bend), sub(share, all(1)), all(1)));
    const before = inline.always(readSpline(fromSpline, fromSize, cycles));
    const after = inline.always(readSpline(toSpline, toSize, cycles));
    put4(voice, n, mul(amplitude, mulAdd(share, sub(after, before), before)));
    const fromMiddle = f32x4.abs(sub(sub(cycles, f32x4.floor(cycles)), all(0.5)));
    put4(swing, n, mulAdd(fromMiddle, all(4 * modulation), all(-modulation)));
    amplitude = mulAdd(amplitude, growth, amplitude);
    times = add(times, all(4));
  }
}

function tabulate(size: i32): void {
  for (let n = 0; n < size; n++) put(WINDOW, size + n, f32(Math.sin((Math.PI * (n + 0.5)) / (2 * size))));
}

/** noise-band.ts: one block of up to 1,024 bins. Its first half and `tail` make `out`, and its second half is the new `tail`. */
export function noiseBlock(
  fromDb: usize,
  toDb: usize,
  share: f32,
  scale: f32,
  signs: usize,
  firstBin: i32,
  count: i32,
  size: i32,
  tail: usize,
  out: usize,
): void {
  if (at(WINDOW, size) === 0) tabulate(size);
  for (let k = 0; k < count; k += 4) {
    const db = mulAdd(all(share), sub(at4(toDb, k), at4(fromDb, k)), at4(fromDb, k));
    const amplitude = mul(all(scale), inline.always(exp2(mul(db, all(OCTAVES_PER_AMPLITUDE_DB)))));
    put4(BLOCK, firstBin + k, v128.or(amplitude, v128.and(at4(signs, k), i32x4.splat(1 << 31))));
  }
  keepOnly(BLOCK, size, firstBin, count);
  dct4(BLOCK, size);
  const half = size >> 1;
  for (let n = 0, up = half, down = half - 4; n < half; n += 4, up += 4, down -= 4) {
    const early = at4(BLOCK, n);
    const late = at4(BLOCK, size - 4 - n);
    const high = at4(WINDOW, size + up);
    const low = at4(WINDOW, size + down);
    put4(out, up, mulAdd(high, early, at4(tail, up)));
    put4(out, down, mulAdd(low, reversed(early), at4(tail, down)));
    put4(tail, down, mul(reversed(high), late));
    put4(tail, up, f32x4.neg(reversed(mul(low, late))));
  }
}

/** mix.ts: the sum replaces `voice`. */
export function mix(voice: usize, bass: usize, level: usize, treble: usize, swing: usize, count: i32): void {
  for (let n = 0; n < count; n += 4) {
    const low = mulAdd(at4(bass, n), at4(level, n), at4(voice, n));
    put4(voice, n, mulAdd(at4(treble, n), add(all(1), at4(swing, n)), low));
  }
}
