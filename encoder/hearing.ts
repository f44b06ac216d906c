import { UNVOICED } from "../src/clock.js";
import { sampleCurve } from "../src/dsp/curve.js";
import { dbToPower, erbWidthHz, powerToDb } from "../src/dsp/scales.js";
import { BANDWIDTH_HZ, spacingHz } from "../src/model/layout.js";
import { levelAt, type Spectrum } from "../src/model/spectrum.js";

/** Below this power in one ear filter, relative to the loudest singing so far, detail stops mattering. */
const FLOOR_HZ = Float64Array.of(30, 300, 2700, 4200, 20_000);
const FLOOR_DB = Float64Array.of(-62, -69, -68, -82, -82);
/** How much an error of one dB matters, across one ear filter. */
const IMPORTANCE_HZ = Float64Array.of(100, 500, 1200, 3000, 5000, 10_000, 16_000, 20_000);
const IMPORTANCE = Float64Array.of(0.85, 1, 1.25, 0.85, 1.8, 0.8, 0.4, 0.1);
/** Loud parts matter more than quiet ones that are still audible: by their power to this exponent. */
export const LOUDNESS_EXPONENT = 0.3;
export const LOUDNESS_WEIGHT = 1.4;
/** A harmonic that holds most of a frame's power sets its level, so it counts for this much more. */
const DOMINANCE_WEIGHT = 4;
/** A lone harmonic fills no more ear filters than this. */
const MAX_HARMONIC_ERB = 3;
/** The weight of the noise where it is heard between harmonics, and where it only changes their texture. */
const EXPOSED_NOISE_WEIGHT = 0.5;
const TEXTURE_WEIGHT = 0.05;
/** Noise wavers by itself, so its level need not be as exact. */
const UNVOICED_WEIGHT = 0.55;
/** Even an inaudible point is held loosely, so that it cannot wander up into hearing. */
const MIN_AUDIBILITY = 0.12;
/** The shape of a whole frame that is this far down does not matter at all. */
const INAUDIBLE_FRAME_DB = -70;
/** A level this far under the floor is free to be anything lower. */
const INAUDIBLE_MARGIN_DB = 6;
/** In frames more than this far down, that limit falls with the gain, so that silence is not filled. */
const QUIET_FRAME_DB = 30;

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

/** How much of a change in `power` shows in its sum with `masker`: between the share and its square. */
function audibilityOver(power: number, masker: number): number {
  const share = power / (power + masker);
  return share * Math.sqrt(share);
}

/** What a squared error of one dB costs at each point of a spectrum's shape. */
export function errorWeights(spectrum: Spectrum, referenceDb: number): Float64Array {
  const weights = new Float64Array(spectrum.layout.size);
  const offsetDb = spectrum.gainDb - referenceDb;
  weighLevels(spectrum, offsetDb, weights);
  weighNoise(spectrum, offsetDb, spectrum.layout.noise(weights));
  const presence = 1e-6 + 1 / (1 + dbToPower(INAUDIBLE_FRAME_DB - offsetDb));
  for (let i = 0; i < weights.length; i++) weights[i] *= presence;
  return weights;
}

// Letting strong harmonics mask their neighbours lowered both scores, so only the floor masks here.
function weighLevels({ layout, period, shapeDb }: Spectrum, offsetDb: number, weights: Float64Array): void {
  const spacing = spacingHz(period);
  const hz = layout.harmonics.map((harmonic) => harmonic * spacing);
  const floorDb = hearingFloorDb(hz);
  const base = importance(hz);
  for (let i = 0; i < hz.length; i++) {
    const power = dbToPower(shapeDb[i] + offsetDb) * Math.max(spacing, erbWidthHz(hz[i]));
    const audibility = hz[i] < BANDWIDTH_HZ ? audibilityOver(power, dbToPower(floorDb[i])) : 0;
    const emphasis = loudnessEmphasis(power) + DOMINANCE_WEIGHT * dbToPower(shapeDb[i]) * spacing;
    const widthErb = Math.min(MAX_HARMONIC_ERB, (layout.cellWidths[i] * spacing) / erbWidthHz(hz[i]));
    weights[i] = base[i] * widthErb * (MIN_AUDIBILITY + audibility * emphasis);
    if (period === UNVOICED) weights[i] *= UNVOICED_WEIGHT;
  }
}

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
    const exposure = audibilityOver(noise, harmonics + dbToPower(floorDb[i]));
    const share = dbToPower(Math.min(0, noiseDb[i] - levelDb[i]));
    const texture = TEXTURE_WEIGHT * (noise / (noise + dbToPower(floorDb[i])));
    const exposed = EXPOSED_NOISE_WEIGHT * exposure * (hz < 0.6 * pitchHz ? 1 : 1 - share);
    weights[i] = base[i] * (exposed + texture + EXPOSED_NOISE_WEIGHT * MIN_AUDIBILITY);
  });
}

/** For each level point of a shape: under this, one value sounds like any other. An empty top band then costs nothing. */
export function inaudibleDb({ layout, period, gainDb }: Spectrum, referenceDb: number): Float64Array {
  const spacing = spacingHz(period);
  const hz = layout.harmonics.map((harmonic) => harmonic * spacing);
  const offsetDb = Math.min(QUIET_FRAME_DB, referenceDb - gainDb) - INAUDIBLE_MARGIN_DB;
  return hearingFloorDb(hz).map((db, i) => db + offsetDb - powerToDb(Math.max(spacing, erbWidthHz(hz[i]))));
}

/** Turns `shapeDb` into what it lacks of `wantedDb`. A level that is wanted under its limit may be anywhere under it. */
export function missTo(wantedDb: Float64Array, limitsDb: Float64Array, shapeDb: Float64Array): Float64Array {
  for (let i = 0; i < shapeDb.length; i++) {
    const isFree = i < limitsDb.length && wantedDb[i] < limitsDb[i] && shapeDb[i] > wantedDb[i];
    shapeDb[i] = isFree ? Math.min(0, limitsDb[i] - shapeDb[i]) : wantedDb[i] - shapeDb[i];
  }
  return shapeDb;
}
