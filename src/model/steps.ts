import { SPANS_MS } from "../clock.js";

/** A frame's step sets how finely its period, gain and weights are quantised. Four steps double the weights' size. */
export const STEP_COUNT = 24;

/** Gain index g means (g − 400) × 0.375 dB: from −150 to +42 dB. */
export const MAX_GAIN = 512;
const FULL_SCALE_GAIN = 400;
const GAIN_UNIT_DB = 0.375;

export function gainToDb(gain: number): number {
  return (gain - FULL_SCALE_GAIN) * GAIN_UNIT_DB;
}

/** The gain index of a level, not yet rounded or limited. */
export function dbToGain(gainDb: number): number {
  return gainDb / GAIN_UNIT_DB + FULL_SCALE_GAIN;
}

/** By step: periods and gains are multiples of these. */
const PERIOD_STRIDES = [1, 1, 1, 2, 2, 2, 2, 3, 3, 3, 4, 4, 4, 5, 5, 6, 7, 8, 9, 10, 11, 13, 14, 16];
const GAIN_STRIDES = [1, 1, 1, 1, 1, 1, 2, 2, 2, 2, 3, 3, 3, 4, 4, 5, 5, 6, 6, 7, 7, 8, 8, 8];

export function periodStride(step: number): number {
  return PERIOD_STRIDES[step];
}

export function gainStride(step: number): number {
  return GAIN_STRIDES[step];
}

/** An error lasts as long as its frame, so long frames are quantised more finely. */
const SPAN_EXPONENT = -0.33;

/** What a weight of 1 multiplies its codebook vector by. */
export function weightSize(step: number, span: number): number {
  return 0.5 * 2 ** (step / 4) * (SPANS_MS[span] / 20) ** SPAN_EXPONENT;
}
