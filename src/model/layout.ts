import { PERIODS_PER_OCTAVE, periodToHz, UNVOICED } from "../clock.js";
import { cellWidths } from "../dsp/curve.js";

/** Nothing is measured or rendered above this. */
export const BANDWIDTH_HZ = 20_000;
/** An unvoiced spectrum is laid out like the harmonics of this pitch, so that one set of routines serves both. */
export const UNVOICED_SPACING_HZ = 23.4375;

/** A register is half an octave of pitch. Register 0 is unvoiced sound. */
export const PERIODS_PER_REGISTER = PERIODS_PER_OCTAVE / 2;
export const REGISTER_COUNT = 12;

export function registerOf(period: number): number {
  return period === UNVOICED ? 0 : 1 + Math.floor(period / PERIODS_PER_REGISTER);
}

/** The distance from one harmonic to the next. */
export function spacingHz(period: number): number {
  return period === UNVOICED ? UNVOICED_SPACING_HZ : periodToHz(period);
}

/**
 * Where a spectrum is described in one register. A *shape* is a vector in dB of power per hertz: first the level of
 * the whole sound at `harmonics`, then the level of its noise alone at `noiseHz`.
 */
export class Layout {
  /** Every harmonic while the ear resolves them, and ever fewer above; so no number is spent between two. */
  readonly harmonics: Float64Array;
  /** How many harmonics each of those stands for. */
  readonly cellWidths: Float64Array;
  /** Empty for unvoiced sound, which is all noise. */
  readonly noiseHz: Float64Array;
  readonly size: number;

  constructor(harmonics: ArrayLike<number>, noiseHz: ArrayLike<number>) {
    this.harmonics = Float64Array.from(harmonics);
    this.cellWidths = cellWidths(this.harmonics);
    this.noiseHz = Float64Array.from(noiseHz);
    this.size = harmonics.length + noiseHz.length;
  }

  levels(shapeDb: Float64Array): Float64Array {
    return shapeDb.subarray(0, this.harmonics.length);
  }

  noise(shapeDb: Float64Array): Float64Array {
    return shapeDb.subarray(this.harmonics.length);
  }
}
