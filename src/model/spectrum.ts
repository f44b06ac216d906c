import { UNVOICED } from "../clock.js";
import { sampleCurve } from "../dsp/curve.js";
import { dbToPower, powerToDb } from "../dsp/scales.js";
import { BANDWIDTH_HZ, type Layout, spacingHz } from "./layout.js";

/** The sound at one instant: what the encoder aims at, and what the decoder renders, at the end of a frame. */
export interface Spectrum {
  period: number;
  layout: Layout;
  /** Power, in dB below a full-scale square wave. */
  gainDb: number;
  /** Relative to the gain. */
  shapeDb: Float64Array;
}

/** The level of the whole sound at `hz` × `scale`, relative to the gain. */
export function levelAt(spectrum: Spectrum, hz: Float64Array, scale = 1, out?: Float64Array): Float64Array {
  return sampleCurve(spectrum.layout.harmonics, spectrum.shapeDb, hz, scale / spacingHz(spectrum.period), out);
}

/** The level of the noise alone at `hz`, relative to the gain. */
export function noiseAt(spectrum: Spectrum, hz: Float64Array, out?: Float64Array): Float64Array {
  const { layout, shapeDb, period } = spectrum;
  if (period === UNVOICED) return levelAt(spectrum, hz, 1, out);
  return sampleCurve(layout.noiseHz, layout.noise(shapeDb), hz, 1, out);
}

/** The power of a shape's levels. */
export function totalPowerDb(layout: Layout, period: number, shapeDb: Float64Array): number {
  const spacing = spacingHz(period);
  let power = 0;
  for (let i = 0; i < layout.harmonics.length && layout.harmonics[i] * spacing < BANDWIDTH_HZ; i++) {
    power += dbToPower(shapeDb[i]) * layout.cellWidths[i];
  }
  return powerToDb(power * spacing);
}
