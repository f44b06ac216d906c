import { hzToPeriod, UNVOICED } from "../../src/clock.js";
import { sampleCurve } from "../../src/dsp/curve.js";
import { dbToPower, powerToDb } from "../../src/dsp/scales.js";
import { type Layout, registerOf, UNVOICED_SPACING_HZ } from "../../src/model/layout.js";
import type { Hop } from "../analysis/hop.js";
import { smoothOnto } from "../analysis/smoothing.js";

/** Levels are fitted over time as this power of their power: near enough to dB, but not dragged down by a deep null. */
const LOUDNESS_ROOT = 0.2;

export function dbToLoudness(levelsDb: Float64Array, offsetDb = 0): Float64Array {
  const loudness = new Float64Array(levelsDb.length);
  for (let i = 0; i < loudness.length; i++) loudness[i] = dbToPower(LOUDNESS_ROOT * (levelsDb[i] + offsetDb));
  return loudness;
}

export function loudnessToDb(loudness: Float64Array): Float64Array {
  return toDb(loudness.slice(), 1 / LOUDNESS_ROOT);
}

function toDb(powers: Float64Array, exponent = 1): Float64Array {
  for (let i = 0; i < powers.length; i++) powers[i] = exponent * powerToDb(powers[i]);
  return powers;
}

/** A hop's measurements in the terms of the model's layouts. */
export class HopView {
  /** Not rounded. */
  readonly period: number;
  readonly spacingHz: number;
  readonly power: number;
  /** The root of the noise density, which averages with little bias and is not swamped by one loud hop. */
  readonly noiseAmplitudes: Float64Array;
  /** The share of the power that is noise. */
  readonly noiseShare: number;
  readonly #density: Float64Array;
  readonly #layout: Layout;
  /** At this hop's own layout. */
  readonly #levelDb: Float64Array;
  readonly #loudness: Float64Array;

  constructor({ pitchHz, density, noiseDensity }: Hop, layouts: readonly Layout[]) {
    this.period = pitchHz === 0 ? UNVOICED : hzToPeriod(pitchHz);
    this.spacingHz = pitchHz || UNVOICED_SPACING_HZ;
    let sum = 0;
    for (let i = 0; i < density.length; i++) sum += density[i];
    this.power = this.spacingHz * sum;
    this.noiseAmplitudes = noiseDensity.map(Math.sqrt);
    this.#density = density;
    this.#layout = layouts[registerOf(this.period)];
    const { noiseHz } = this.#layout;
    const noise = noiseHz.reduce((total, hz, i) => total + (hz - (noiseHz[i - 1] ?? 0)) * noiseDensity[i], 0);
    this.noiseShare = pitchHz === 0 ? 1 : noise / this.power;
    this.#levelDb = toDb(smoothOnto(density, this.#layout.harmonics));
    this.#loudness = dbToLoudness(this.#levelDb);
  }

  /** At each of a layout's harmonic numbers. */
  loudnessIn(layout: Layout): Float64Array {
    return layout === this.#layout ? this.#loudness : dbToLoudness(toDb(smoothOnto(this.#density, layout.harmonics)));
  }

  levelDbAt(hz: Float64Array): Float64Array {
    return sampleCurve(this.#layout.harmonics, this.#levelDb, hz, 1 / this.spacingHz);
  }
}
