import { clamp } from "../../../src/dsp/scales.js";
import { GRID_HZ } from "./gaussian.js";

/** Peaks are looked for with the voice's fall taken out, in dB an octave, so that a shoulder shows as one. */
const TILT_DB = 6;
/** The deviation of the smoothing that hides ripples within a formant: a part in hertz, and a share of the frequency. */
const BLUR_HZ = 20;
const BLUR_SHARE = 0.015;
/** This share of the mean level within so many points is taken away, which parts formants that have nearly merged. */
const SHARPENING = 0.6;
const SHARPENING_POINTS = 8;

/** An envelope on the grid, which is known from the fundamental to point `last`. */
export interface GridEnvelope {
  levelsDb: Float64Array;
  spacingHz: number;
  last: number;
}

export interface Peak {
  point: number;
  /** Over the higher of the troughs that part it from higher ground. */
  prominenceDb: number;
}

export function fundamentalPoint({ spacingHz, last }: GridEnvelope): number {
  return Math.min(last, Math.max(1, Math.round(spacingHz / GRID_HZ)));
}

/** In order of frequency. */
export function findPeaks(envelope: GridEnvelope): Peak[] {
  const { levelsDb, last } = envelope;
  const first = fundamentalPoint(envelope);
  const curve = levelsDb.map((_, k) => {
    if (k < first || k > last) return Number.NEGATIVE_INFINITY;
    const reach = (Math.sqrt(6) * (BLUR_HZ + BLUR_SHARE * k * GRID_HZ)) / GRID_HZ;
    let [sum, total] = [0, 0];
    for (let j = Math.max(first, Math.ceil(k - reach)); j <= Math.min(last, k + reach); j++) {
      const weight = reach - Math.abs(j - k);
      sum += weight * levelsDb[j];
      total += weight;
    }
    let around = 0;
    for (let j = k - SHARPENING_POINTS; j <= k + SHARPENING_POINTS; j++) around += levelsDb[clamp(j, first, last)];
    return (
      sum / total - (SHARPENING * around) / (2 * SHARPENING_POINTS + 1) + (1 - SHARPENING) * TILT_DB * Math.log2(k)
    );
  });
  const peaks: Peak[] = [];
  for (let k = first; k < last; k++) {
    if (curve[k] <= curve[k - 1] || curve[k] < curve[k + 1]) continue;
    const troughs = [-1, 1].map((way) => {
      let lowest = curve[k];
      for (let j = k; j >= 0 && j <= last && curve[j] <= curve[k]; j += way) lowest = Math.min(lowest, curve[j]);
      return lowest;
    });
    peaks.push({ point: k, prominenceDb: curve[k] - Math.max(...troughs) });
  }
  return peaks;
}
