import { Random } from "../../src/dsp/random.js";
import { clamp } from "../../src/dsp/scales.js";
import { levinson } from "../../src/model/levinson.js";

const ORDER = 24;
/** The share of white noise assumed, which keeps the predictor of a pure tone stable. */
const NOISE_FLOOR = 1e-9;
/** The periods that are tried. A high note is matched at some multiple of its own. */
const MIN_PERIOD_MS = 2.5;
const MAX_PERIOD_MS = 20;
const MATCH_MS = 12;
/** Matching needs no more samples than this in a second. */
const MATCH_RATE_HZ = 24_000;
const MIN_LIKENESS = 0.6;

/**
 * How a signal might go on: its last period again and again, or, if it has none, noise at its own levels. Either is done to
 * the error of a linear predictor, so that the joint has no click.
 */
export function extrapolate(signal: Float32Array, count: number, sampleRate: number): Float32Array {
  const known = signal.length;
  if (known <= 2 * ORDER) return new Float32Array(count);
  const filter = levinson(autocorrelation(signal));
  const whole = new Float64Array(known + count);
  whole.set(signal);
  const predict = (n: number): number => {
    let sum = 0;
    for (let k = 1; k <= ORDER; k++) sum -= filter[k] * whole[n - k];
    return sum;
  };
  const errors = signal.subarray(ORDER).map((sample, n) => sample - predict(ORDER + n));
  const period = lastPeriod(signal, sampleRate);
  const random = new Random(0);
  const size = errors.length;
  for (let n = 0; n < count; n++) {
    const mirrored = Math.floor(Math.abs((n % (2 * size)) + 0.5 - size));
    const error = period ? errors[size - period + (n % period)] : Math.sign(random.bits()) * errors[mirrored];
    whole[known + n] = predict(known + n) + error;
  }
  return heldUnder(peakOf(signal), Float32Array.from(whole.subarray(known)));
}

/** A sharp predictor can ring up without bound, as on a sweep. In place, with a gain that only falls. */
function heldUnder(peak: number, samples: Float32Array): Float32Array {
  for (let n = 0, gain = 1; n < samples.length; n++) {
    if (gain * Math.abs(samples[n]) > peak) gain = peak / Math.abs(samples[n]);
    samples[n] *= gain;
  }
  return samples;
}

function peakOf(samples: Float32Array): number {
  return samples.reduce((peak, sample) => Math.max(peak, Math.abs(sample)), 0);
}

function autocorrelation(signal: Float32Array): Float64Array {
  const windowed = Float64Array.from(signal, (x, n) => x * Math.sin((Math.PI * (n + 0.5)) / signal.length) ** 2);
  return new Float64Array(ORDER + 1).map((_, lag) => {
    let sum = 0;
    for (let n = lag; n < windowed.length; n++) sum += windowed[n] * windowed[n - lag];
    return lag === 0 ? sum * (1 + NOISE_FLOOR) : sum;
  });
}

/** The lag at which the signal's end best repeats, in samples; undefined if none does well. */
function lastPeriod(signal: Float32Array, sampleRate: number): number | undefined {
  const samplesIn = (ms: number): number => Math.ceil((ms * sampleRate) / 1000);
  const stride = Math.ceil(sampleRate / MATCH_RATE_HZ);
  const first = signal.length - clamp(samplesIn(MATCH_MS), ORDER, signal.length >> 1);
  let [period, best] = [undefined as number | undefined, MIN_LIKENESS];
  for (let lag = samplesIn(MIN_PERIOD_MS); lag <= Math.min(first, samplesIn(MAX_PERIOD_MS)); lag++) {
    let product = 0;
    let energy = 0;
    for (let n = first; n < signal.length; n += stride) {
      product += signal[n] * signal[n - lag];
      energy += signal[n] * signal[n] + signal[n - lag] * signal[n - lag];
    }
    if (2 * product > best * energy) [period, best] = [lag, (2 * product) / energy];
  }
  return period;
}
