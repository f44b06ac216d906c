import { ENVELOPE_HZ, NOISE_HZ, type Timbre } from "./timbre.js";

// Part of version 1 of the .voice file.
const CEPSTRUM_COUNT = 32;
export const FEATURE_COUNT = CEPSTRUM_COUNT + NOISE_HZ.length;

/** The orthonormal DCT-II, so that features are in dB too. */
const COSINES = Array.from({ length: CEPSTRUM_COUNT }, (_, k) =>
  ENVELOPE_HZ.map(
    (_, i, { length }) => Math.sqrt((k === 0 ? 1 : 2) / length) * Math.cos((Math.PI * k * (i + 0.5)) / length),
  ),
);

/** What the HMMs observe: the envelope's cepstrum, then the noise shares. */
export function featuresOf({ envelopeDb, noiseShareDb }: Timbre): Float64Array {
  const features = new Float64Array(FEATURE_COUNT);
  for (let k = 0; k < CEPSTRUM_COUNT; k++) {
    for (let i = 0; i < envelopeDb.length; i++) features[k] += COSINES[k][i] * envelopeDb[i];
  }
  features.set(noiseShareDb, CEPSTRUM_COUNT);
  return features;
}
