import { UNVOICED } from "../src/clock.js";
import { sampleCurve } from "../src/dsp/curve.js";
import { dbToPower, erbWidthHz } from "../src/dsp/scales.js";
import { BANDWIDTH_HZ, spacingHz } from "../src/model/layout.js";
import { levelAt, type Spectrum } from "../src/model/spectrum.js";

/** Below this power in one ear filter, relative to the loudest singing so far, detail stops mattering. */
const FLOOR_HZ = Float64Array.of(30, 300, 2700, 4200, 20_000);
const FLOOR_SHIFT = 0;
const FLOOR_DB = Float64Array.of(-60, -67, -66, -80, -80).map((x) => x + FLOOR_SHIFT);
/** How much an error of one dB matters, across one ear filter. */
const IMPORTANCE_HZ = Float64Array.of(100, 500, 1200, 3000, 5000, 10_000, 16_000, 20_000);
const I0 = 0.5;
const I1 = 1;
const I2 = 1;
const I3 = 1;
const I4 = 1.5;
const I5 = 0.8;
const I6 = 0.4;
const IMPORTANCE = Float64Array.of(I0, I1, I2, I3, I4, I5, I6, 0.1);
/** Loud parts matter more than quiet ones that are still audible: by their power to this exponent. */
const LOUDNESS_EXPONENT = 0.3;
const LOUDNESS_WEIGHT = 3;
/** A lone harmonic fills no more ear filters than this. */
const MAX_HARMONIC_ERB = 3;
/** The weight of the noise where it is heard between harmonics, and where it only changes their texture. */
const EXPOSED_NOISE_WEIGHT = 0.6;
const TEXTURE_WEIGHT = 0.05;
const UNVOICED_WEIGHT = 0.7;
/** Even an inaudible point is held loosely, so that it cannot wander up into hearing. */
const MIN_AUDIBILITY = 0.03;

export function hearingFloorDb(hz: Float64Array): Float64Array {
  return sampleCurve(FLOOR_HZ, FLOOR_DB, hz);
}

export function importance(hz: Float64Array): Float64Array {
  return sampleCurve(IMPORTANCE_HZ, IMPORTANCE, hz);
}

export function loudnessEmphasis(relativePower: number): number {
  return 1 + LOUDNESS_WEIGHT * relativePower ** LOUDNESS_EXPONENT;
}

/** The share of a tone's power that passes a third-order gammatone filter at `hz`, `offsetHz` away. */
export function leakage(hz: number, offsetHz: number): number {
  const detuning = offsetHz / (0.7 * erbWidthHz(hz));
  const perOrder = 1 / (1 + detuning * detuning);
  return perOrder * perOrder * perOrder;
}

/** What a squared error of one dB costs at each point of a spectrum's shape. */
export function errorWeights(spectrum: Spectrum, referenceDb: number): Float64Array {
  const weights = new Float64Array(spectrum.layout.size);
  const offsetDb = spectrum.gainDb - referenceDb;
  weighLevels(spectrum, offsetDb, weights);
  weighNoise(spectrum, offsetDb, spectrum.layout.noise(weights));
  return weights;
}

function weighLevels({ layout, period, shapeDb }: Spectrum, offsetDb: number, weights: Float64Array): void {
  const spacing = spacingHz(period);
  const hz = layout.harmonics.map((harmonic) => harmonic * spacing);
  const floorDb = hearingFloorDb(hz);
  const base = importance(hz);
  const powers = hz.map((f, i) => dbToPower(shapeDb[i] + offsetDb) * Math.max(spacing, erbWidthHz(f)));
  for (let i = 0; i < hz.length; i++) {
    let masker = dbToPower(floorDb[i]);
    for (let j = Math.max(0, i - 3); j <= i + 3 && j < hz.length; j++) {
      if (j !== i) masker += MASKING * powers[j] * leakage(hz[i], hz[i] - hz[j]);
    }
    const audibility = hz[i] < BANDWIDTH_HZ ? (powers[i] / (powers[i] + masker)) ** AUDIBILITY_POWER : 0;
    const widthErb = Math.min(MAX_HARMONIC_ERB, (layout.cellWidths[i] * spacing) / erbWidthHz(hz[i]));
    weights[i] = base[i] * widthErb * (MIN_AUDIBILITY + audibility * loudnessEmphasis(powers[i]));
    if (period === UNVOICED) weights[i] *= UNVOICED_WEIGHT;
  }
}
const MASKING = 0.3;
const AUDIBILITY_POWER = 1.5;

function weighNoise(spectrum: Spectrum, offsetDb: number, weights: Float64Array): void {
  const { layout, period } = spectrum;
  const pitchHz = spacingHz(period);
  const noiseDb = layout.noise(spectrum.shapeDb);
  const levelDb = levelAt(spectrum, layout.noiseHz);
  const floorDb = hearingFloorDb(layout.noiseHz);
  const base = importance(layout.noiseHz);
  layout.noiseHz.forEach((hz, i) => {
    const noise = dbToPower(noiseDb[i] + offsetDb) * erbWidthHz(hz);
    // Under the first harmonic there is one masker; above it, one on each side of the valley.
    const leak = hz < 0.6 * pitchHz ? leakage(hz, pitchHz - hz) : 2 * leakage(hz, 0.4 * pitchHz);
    const harmonics = dbToPower(levelDb[i] + offsetDb) * pitchHz * leak;
    const exposure = noise / (noise + harmonics + dbToPower(floorDb[i]));
    const share = dbToPower(Math.min(0, noiseDb[i] - levelDb[i]));
    const texture = TEXTURE_WEIGHT * (noise / (noise + dbToPower(floorDb[i])));
    const exposed = EXPOSED_NOISE_WEIGHT * exposure ** AUDIBILITY_POWER * (hz < 0.6 * pitchHz ? 1 : 1 - share);
    weights[i] = base[i] * (exposed + texture + EXPOSED_NOISE_WEIGHT * MIN_AUDIBILITY);
  });
}
