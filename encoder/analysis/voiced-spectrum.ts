import { CODEC_RATE_HZ } from "../../src/clock.js";
import { hannWindow } from "../../src/dsp/hann-window.js";
import { RealFft } from "../../src/dsp/real-fft.js";
import { clamp } from "../../src/dsp/scales.js";
import { INTERPOLATION_REACH, interpolateAt } from "../../src/dsp/sinc-interpolation.js";
import { BANDWIDTH_HZ } from "../../src/model/layout.js";
import type { Hop } from "./hop.js";
import { smoothOnto } from "./smoothing.js";

/** A short window follows the harmonics closely in time. */
const LEVEL_WINDOW_MS = 15;
/** A longer one measures the noise. Four periods are the fewest that leave a free bin between two harmonics. */
const NOISE_WINDOW_MS = 21;
const MIN_PERIODS = 4;
/** Only bins this far from a harmonic, as a share of the pitch, count as noise; nearer ones hold its own movement. */
const NOISE_MARGIN = 0.4;
/** The harmonics that refine the pitch. Higher ones may be more than a bin from where they are expected. */
const REFINING_HARMONICS = 8;

/** The pitch near an instant: ln(pitch / pitchHz) = slope × t + ½ curvature × t², with t in samples. */
export interface PitchContour {
  pitchHz: number;
  slope: number;
  curvature: number;
}

/** Measures the harmonics, and the noise between them, around `signal[centre]`; or just before, if the signal ends too soon. */
export function measureVoiced(signal: Float64Array, centre: number, contour: PitchContour, noiseHz: Float64Array): Hop {
  const noisePeriods = Math.max(MIN_PERIODS, Math.round((NOISE_WINDOW_MS * contour.pitchHz) / 1000));
  const long = transformAlongPitch(signal, centre, contour, noisePeriods);
  const noiseDensity = noiseBetweenHarmonics(long, noisePeriods, contour.pitchHz, noiseHz);
  const pitchHz = contour.pitchHz * pitchCorrection(long.bins, noisePeriods);

  const levelPeriods = Math.max(MIN_PERIODS, Math.round((LEVEL_WINDOW_MS * pitchHz) / 1000));
  const short = transformAlongPitch(signal, centre, { ...contour, pitchHz }, levelPeriods);
  return { pitchHz, density: densityAtHarmonics(short, levelPeriods, pitchHz), noiseDensity };
}

/**
 * The spectrum of a Hann window of whole periods, resampled along the pitch phase: harmonic h falls on bin
 * h × `periods` and its two neighbours, and on no other, even in vibrato.
 */
function transformAlongPitch(signal: Float64Array, centre: number, contour: PitchContour, periods: number): RealFft {
  const lengthSamples = (periods * CODEC_RATE_HZ) / contour.pitchHz;
  const fft = RealFft.atLeast(0.92 * lengthSamples);
  const { size, samples } = fft;
  const window = hannWindow(size);
  // The series of time in terms of phase u, from du/dt = exp(slope t + ½ curvature t²).
  const square = -contour.slope / 2;
  const cube = contour.slope ** 2 / 3 - contour.curvature / 6;
  const stride = lengthSamples / size;
  const room = signal.length - centre - INTERPOLATION_REACH - 1;
  const lastU = Math.min(lengthSamples / 2, room / (1 + Math.max(0, room * (square + room * cube))));
  for (let n = 0; n < size; n++) {
    const u = lastU - (size - n) * stride;
    samples[n] = window[n] * interpolateAt(signal, centre + u * (1 + u * (square + u * cube)));
  }
  fft.forward();
  return fft;
}

/** Turns a squared bin of a Hann-windowed transform into the power that lies in that bin. */
export function binPowerScale(size: number): number {
  return 16 / (3 * size * size);
}

function densityAtHarmonics({ bins, size }: RealFft, periods: number, pitchHz: number): Float64Array {
  const density = new Float64Array(Math.floor(BANDWIDTH_HZ / pitchHz));
  const reach = periods >> 1;
  const scale = binPowerScale(size) / pitchHz;
  for (let h = 1; h <= density.length; h++) {
    let power = 0;
    for (let offset = -reach; offset <= reach; offset++) {
      const k = h * periods + offset;
      // A bin midway between two harmonics is shared between them.
      power += (2 * Math.abs(offset) === periods ? 0.5 : 1) * (bins[2 * k] ** 2 + bins[2 * k + 1] ** 2);
    }
    density[h - 1] = scale * power;
  }
  return density;
}

function noiseBetweenHarmonics(fft: RealFft, periods: number, pitchHz: number, noiseHz: Float64Array): Float64Array {
  const binHz = pitchHz / periods;
  const density = new Float64Array(Math.floor(BANDWIDTH_HZ / binHz));
  const scale = binPowerScale(fft.size) / binHz;
  const margin = Math.min(periods >> 1, Math.round(periods * NOISE_MARGIN));
  for (let k = 1; k <= density.length; k++) {
    const offset = k % periods;
    const isFree = (offset >= margin || k < periods) && offset <= periods - margin;
    density[k - 1] = isFree ? scale * (fft.bins[2 * k] ** 2 + fft.bins[2 * k + 1] ** 2) : -1;
  }
  return smoothOnto(density, noiseHz, 1 / binHz);
}

/** The ratio of the true pitch to the assumed one, from how far the low harmonics lean towards a neighbouring bin. */
function pitchCorrection(bins: Float64Array, periods: number): number {
  const magnitude = (k: number): number => Math.sqrt(bins[2 * k] ** 2 + bins[2 * k + 1] ** 2);
  let sum = 0;
  let weightSum = 1e-30;
  for (let h = 1; h <= REFINING_HARMONICS; h++) {
    const k = h * periods;
    const below = magnitude(k - 1);
    const centre = magnitude(k);
    const above = magnitude(k + 1);
    // Exact for one sinusoid under a Hann window (Grandke 1983).
    const offsetBins = (2 * (above - below)) / (below + 2 * centre + above + 1e-30);
    const weight = (centre * h) ** 2;
    sum += (weight * offsetBins) / k;
    weightSum += weight;
  }
  return 1 + clamp(sum / weightSum, -0.03, 0.03);
}
