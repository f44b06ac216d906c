import { hzToPeriod, UNVOICED } from "../../src/clock.js";
import { sampleCurve } from "../../src/dsp/curve.js";
import { powerToDb } from "../../src/dsp/scales.js";
import { type Layout, registerOf, UNVOICED_SPACING_HZ } from "../../src/model/layout.js";
import type { Hop } from "../analysis/hop.js";
import { smoothOnto } from "../analysis/smoothing.js";

/** A hop's measurements in the terms of the model's layouts. */
export class HopView {
  readonly hop: Hop;
  /** Not rounded. */
  readonly period: number;
  readonly layout: Layout;
  readonly power: number;
  /** At this hop's own layout. */
  readonly #levelDb: Float64Array;

  constructor(hop: Hop, layouts: readonly Layout[]) {
    this.hop = hop;
    this.period = hop.pitchHz === 0 ? UNVOICED : hzToPeriod(hop.pitchHz);
    this.layout = layouts[registerOf(this.period)];
    this.#levelDb = smoothOnto(hop.density, this.layout.harmonics).map(powerToDb);
    this.power = this.spacingHz * hop.density.reduce((a, b) => a + b);
  }

  get spacingHz(): number {
    return this.hop.pitchHz || UNVOICED_SPACING_HZ;
  }

  /** The level at each of a layout's harmonic numbers. */
  levelDbIn(layout: Layout): Float64Array {
    return layout === this.layout ? this.#levelDb : smoothOnto(this.hop.density, layout.harmonics).map(powerToDb);
  }

  levelDbAt(hz: Float64Array): Float64Array {
    return sampleCurve(this.layout.harmonics, this.#levelDb, hz, 1 / this.spacingHz);
  }
}
