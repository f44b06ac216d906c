import { hzToPeriod, UNVOICED } from "../../src/clock.js";
import { sampleCurve } from "../../src/dsp/curve.js";
import { type Layout, registerOf, UNVOICED_SPACING_HZ } from "../../src/model/layout.js";
import type { Hop } from "../analysis/hop.js";
import { smoothOnto } from "../analysis/smoothing.js";
import { dbToPowers, powersToDb } from "../vectors/array-maths.js";
import { passingSlab } from "../vectors/slab.js";

/** Levels are fitted over time as this power of their power: near enough to dB, but not dragged down by a deep null. */
const LOUDNESS_ROOT = 0.2;

export function dbToLoudness(levelsDb: Float64Array): Float64Array {
  return dbToPowers(levelsDb, passingSlab.take(levelsDb.length), LOUDNESS_ROOT);
}

export function loudnessToDb(loudness: Float64Array, out: Float64Array): Float64Array {
  return powersToDb(loudness, out, 1 / LOUDNESS_ROOT);
}

function levelsDbIn({ harmonics }: Layout, density: Float64Array): Float64Array {
  const levels = smoothOnto(density, harmonics, 1, passingSlab.take(harmonics.length));
  return powersToDb(levels, levels);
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
    this.noiseAmplitudes = passingSlab.take(noiseDensity.length);
    for (let i = 0; i < noiseDensity.length; i++) this.noiseAmplitudes[i] = Math.sqrt(noiseDensity[i]);
    this.#density = density;
    this.#layout = layouts[registerOf(this.period)];
    const { noiseHz } = this.#layout;
    let noise = 0;
    for (let i = 0; i < noiseHz.length; i++)
      noise += (i > 0 ? noiseHz[i] - noiseHz[i - 1] : noiseHz[0]) * noiseDensity[i];
    this.noiseShare = pitchHz === 0 ? 1 : noise / this.power;
    this.#levelDb = levelsDbIn(this.#layout, density);
    this.#loudness = dbToLoudness(this.#levelDb);
  }

  /** At each of a layout's harmonic numbers. */
  loudnessIn(layout: Layout): Float64Array {
    return layout === this.#layout ? this.#loudness : dbToLoudness(levelsDbIn(layout, this.#density));
  }

  levelDbAt(hz: Float64Array, out?: Float64Array): Float64Array {
    return sampleCurve(this.#layout.harmonics, this.#levelDb, hz, 1 / this.spacingHz, out);
  }
}
