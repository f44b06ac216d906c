import { sampleCurve } from "../../../src/dsp/curve.js";
import type { Random } from "../../../src/dsp/random.js";
import { dbToPower } from "../../../src/dsp/scales.js";
import {
  ANALYSIS_RATE_HZ,
  BAND_COUNT,
  FRAMES_PER_SECOND,
  melSpectrogram,
  type Spectrogram,
} from "./mel-spectrogram.js";
import { singingPower } from "./mfcc.js";

// Few singers have labels. These make each stand for many, working on band powers, which is far quicker than on samples.

const BUMP_DB = 3;
const REVERBERANT_SHARE = 0.4;
const NOISY_SHARE = 0.5;
const EQUALISER_BANDS = Float64Array.from({ length: 6 }, (_, i) => (i * (BAND_COUNT - 1)) / 5);
const BANDS = Float64Array.from({ length: BAND_COUNT }, (_, band) => band);

function randomGains(tiltDb: number, random: Random): Float64Array {
  const gainsDb = EQUALISER_BANDS.map((band) => tiltDb * (band / BAND_COUNT - 0.5) + BUMP_DB * random.normal());
  return sampleCurve(EQUALISER_BANDS, gainsDb, BANDS).map(dbToPower);
}

function reverberate(spectrogram: Spectrogram, random: Random): void {
  const decay = dbToPower(-60 / (random.uniform(0.15, 0.8) * FRAMES_PER_SECOND));
  const share = dbToPower(-random.uniform(6, 24)) * (1 - decay);
  const tail = new Float64Array(BAND_COUNT);
  spectrogram.forEach((power, i) => {
    const band = i % BAND_COUNT;
    spectrogram[i] += tail[band] * random.uniform(0.3, 1.7);
    tail[band] = decay * tail[band] + share * power;
  });
}

function addNoise(spectrogram: Spectrogram, random: Random): void {
  const level = singingPower(spectrogram) * dbToPower(-random.uniform(25, 55));
  const gains = randomGains(random.uniform(-20, 10), random);
  for (let i = 0; i < spectrogram.length; i++)
    spectrogram[i] += level * gains[i % BAND_COUNT] * random.uniform(0.3, 1.7);
}

/** Samples at `ANALYSIS_RATE_HZ`, as if from another vocal tract, microphone and room. `warps` is the range of tract lengths. */
export function variedSpectrogram(
  samples: Float32Array,
  warps: readonly [number, number],
  random: Random,
): Spectrogram {
  const gains = randomGains(random.uniform(-12, 12), random);
  const spectrogram = melSpectrogram(samples, ANALYSIS_RATE_HZ, random.uniform(...warps)).map(
    (power, i) => power * gains[i % BAND_COUNT],
  );
  if (random.uniform() < REVERBERANT_SHARE) reverberate(spectrogram, random);
  if (random.uniform() < NOISY_SHARE) addNoise(spectrogram, random);
  return spectrogram;
}
