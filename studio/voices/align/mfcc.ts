import { dbToPower, powerToDb } from "../../../src/dsp/scales.js";
import { BAND_COUNT, type Spectrogram } from "./mel-spectrogram.js";

/** The level, and then the MFCCs from the first on (Kim 2003, 4.1.1). */
const STATIC_COUNT = 13;
/** Those, their slopes, the curvature of the first few, and how fast the spectrum changes. */
const CURVED_COUNT = 4;
export const FEATURE_COUNT: number = 2 * STATIC_COUNT + CURVED_COUNT + 1;
/** Under the level of the singing: what lies deeper counts as silence, whether it is dither or a quiet room. */
const FLOOR_DB = -55;
/** Frames within this of the loudest are taken for singing, and this quantile of them for its level. */
const SINGING_RANGE_DB = -35;
const LEVEL_QUANTILE = 0.8;
/** So that a click or a clap is not taken for the loudest singing. */
const IGNORED_PEAK_FRAMES = 10;

/** `FEATURE_COUNT` numbers for each frame in turn. The first is the level, in dB against that of the singing. */
export type Features = Float32Array;

const COSINES = Float64Array.from(
  { length: STATIC_COUNT * BAND_COUNT },
  (_, i) => (2 * Math.cos((Math.PI * Math.floor(i / BAND_COUNT) * ((i % BAND_COUNT) + 0.5)) / BAND_COUNT)) / BAND_COUNT,
);

export function levelDb(features: Features, frame: number): number {
  return features[frame * FEATURE_COUNT];
}

function framePowers(spectrogram: Spectrogram): Float32Array {
  const powers = new Float32Array(spectrogram.length / BAND_COUNT);
  for (let i = 0; i < spectrogram.length; i++) powers[Math.floor(i / BAND_COUNT)] += spectrogram[i] / BAND_COUNT;
  return powers;
}

/** The power in a band while the singer sings out, however much of the recording is silent. */
export function singingPower(spectrogram: Spectrogram): number {
  const powers = framePowers(spectrogram).sort();
  const peak = powers[Math.max(0, powers.length - 1 - IGNORED_PEAK_FRAMES)];
  const sung = powers.filter((power) => power >= peak * dbToPower(SINGING_RANGE_DB));
  return sung[Math.floor(LEVEL_QUANTILE * sung.length)] ?? 0;
}

/** The same at any gain. */
export function mfccFeatures(spectrogram: Spectrogram): Features {
  const scale = 1 / (singingPower(spectrogram) || 1);
  const floor = dbToPower(FLOOR_DB);
  const powers = framePowers(spectrogram);
  const features = new Float32Array(powers.length * FEATURE_COUNT);
  const levelsDb = new Float64Array(BAND_COUNT);
  powers.forEach((power, frame) => {
    for (let band = 0; band < BAND_COUNT; band++) {
      levelsDb[band] = powerToDb(scale * spectrogram[frame * BAND_COUNT + band] + floor);
    }
    features[frame * FEATURE_COUNT] = powerToDb(scale * power + floor);
    for (let k = 1; k < STATIC_COUNT; k++) {
      let sum = 0;
      for (let band = 0; band < BAND_COUNT; band++) sum += COSINES[k * BAND_COUNT + band] * levelsDb[band];
      features[frame * FEATURE_COUNT + k] = sum;
    }
  });
  addMovement(features, powers.length);
  return features;
}

function addMovement(features: Features, frameCount: number): void {
  const at = (frame: number, k: number): number =>
    features[Math.max(0, Math.min(frame, frameCount - 1)) * FEATURE_COUNT + k];
  for (let frame = 0; frame < frameCount; frame++) {
    const row = frame * FEATURE_COUNT;
    let change = 0;
    for (let k = 0; k < STATIC_COUNT; k++) {
      const slope = (at(frame + 1, k) - at(frame - 1, k) + 2 * (at(frame + 2, k) - at(frame - 2, k))) / 4;
      features[row + STATIC_COUNT + k] = slope;
      change += slope * slope;
      if (k < CURVED_COUNT)
        features[row + 2 * STATIC_COUNT + k] = (at(frame - 3, k) + at(frame + 3, k)) / 2 - at(frame, k);
    }
    features[row + FEATURE_COUNT - 1] = powerToDb(change + 1);
  }
}
