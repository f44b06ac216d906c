import { SPANS_MS } from "../clock.js";

/** A frame's step sets how finely its period, gain and weights are quantised. Four steps double the weights' size. */
export const STEP_COUNT = 24;

/** Gain index g means (g − 400) × 0.375 dB: from −150 to +6 dB. */
export const MAX_GAIN = 416;
const FULL_SCALE_GAIN = 400;
const GAIN_UNIT_DB = 0.375;

export function gainToDb(gain: number): number {
  return (gain - FULL_SCALE_GAIN) * GAIN_UNIT_DB;
}

/** The gain index of a level, not yet rounded or limited. */
export function dbToGain(gainDb: number): number {
  return gainDb / GAIN_UNIT_DB + FULL_SCALE_GAIN;
}

/** Periods are multiples of this. */
export function periodStride(step: number): number {
  return Math.max(1, Math.round(PERIOD_STRIDE * 2 ** ((step - 12) / PERIOD_DOUBLING)));
}
const PERIOD_STRIDE = 4.5;
const PERIOD_DOUBLING = 6;

/** Gains are multiples of this. */
export function gainStride(step: number): number {
  return Math.max(1, Math.round(GAIN_STRIDE * 2 ** ((step - 12) / 6)));
}
const GAIN_STRIDE = 3.3;

/** An error lasts as long as its frame, so long frames are quantised more finely. */
const SPAN_EXPONENT = -0.45;

/** What a weight of 1 multiplies its codebook vector by. */
export function weightSize(step: number, span: number): number {
  return 0.5 * 2 ** (step / 4) * (SPANS_MS[span] / 20) ** SPAN_EXPONENT;
}
