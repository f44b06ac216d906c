import { hannWindow } from "../../src/dsp/hann-window.js";
import { RealFft } from "../../src/dsp/real-fft.js";
import { clamp, erbGridHz, powerToDb } from "../../src/dsp/scales.js";

export const COLUMN_COUNT = 900;
export const ROW_COUNT = 256;
export const RANGE_DB = 90;
export const LOWEST_HZ = 50;
const HIGHEST_HZ = 20_000;
/** Long enough to part a low voice's harmonics, short enough to follow vibrato. */
const WINDOW_SECONDS = 0.04;

export function highestHz(sampleRate: number): number {
  return Math.min(HIGHEST_HZ, sampleRate / 2);
}

/** Levels in dB below a full-scale sine, as the rows of a picture: highest first, and evenly spaced to the ear. */
export function spectrogramDb(samples: Float32Array, sampleRate: number): Float32Array {
  const window = hannWindow(2 * Math.round((WINDOW_SECONDS * sampleRate) / 2));
  // Padding interpolates the low rows, which are narrower than a bin.
  const fft = RealFft.atLeast(2 * window.length);
  const rowEdges = erbGridHz(LOWEST_HZ, highestHz(sampleRate), ROW_COUNT + 1).map((hz) =>
    Math.round((hz * fft.size) / sampleRate),
  );
  const fullScalePower = (window.length / 4) ** 2;
  const levelsDb = new Float32Array(ROW_COUNT * COLUMN_COUNT);
  for (let column = 0; column < COLUMN_COUNT; column++) {
    const start = Math.round(((column + 0.5) * samples.length) / COLUMN_COUNT) - window.length / 2;
    fft.samples.fill(0);
    for (let n = Math.max(0, -start); n < Math.min(window.length, samples.length - start); n++) {
      fft.samples[n] = window[n] * samples[start + n];
    }
    fft.forward();
    for (let row = 0; row < ROW_COUNT; row++) {
      let power = 0;
      for (let k = rowEdges[row]; k < Math.max(rowEdges[row] + 1, rowEdges[row + 1]); k++) {
        power = Math.max(power, fft.bins[2 * k] ** 2 + fft.bins[2 * k + 1] ** 2);
      }
      levelsDb[(ROW_COUNT - 1 - row) * COLUMN_COUNT + column] = powerToDb(power / fullScalePower);
    }
  }
  return levelsDb;
}

/** One byte a level: 255 at `peakDb`, and 0 at `RANGE_DB` below it. */
export function toShades(levelsDb: Float32Array, peakDb: number): Uint8Array {
  return Uint8Array.from(levelsDb, (db) => Math.round(255 * clamp(1 + (db - peakDb) / RANGE_DB, 0, 1)));
}
