import { JOIN_COUNT } from "../frame.js";
import type { Model } from "./model.js";

export const PREDICTOR_UNIT = 1024;
/** The level has its own coefficients in four ranges of frequency, and the noise in three. */
export const ZONE_COUNT = 7;

/** The regressors, by index. Those marked "less the mean" have the state's mean taken from them. */
export const LAST = 0; // the last frame at the same frequency, less the mean
export const SLOW = 1; // the running mean of frames of this voicing, less the mean
export const LAST_MEAN = 2; // the last frame's state's mean, less the mean
export const BY_HARMONIC = 3; // the last frame at the same harmonic number, less at the same frequency
export const SLIDE = 4; // what the running mean says a harmonic gains by moving from its last frequency
export const TREND = 5; // the frame before last, less the last
export const ROUGHNESS = 6; // the mean of a point's neighbours in the last frame, less the point
export const GAIN_CHANGE = 7;
export const LAST_GAIN_CHANGE = 8;
export const GAIN_ABOVE_SLOW = 9;
export const REGRESSOR_COUNT = 10;
export const MEAN_RELATIVE_COUNT = 3;
export const ROW_SIZE = ZONE_COUNT * REGRESSOR_COUNT;

/** Kinds of frame: the join, three ranges of span, and three of step. */
export const KIND_COUNT = JOIN_COUNT * 3 * 3;

/** All that the past says about one frame's shape. With a state, that gives the prediction. */
export interface ShapePrediction {
  period: number;
  /** Undefined where the prediction is the state's mean alone. */
  kind: number | undefined;
  previousState: number;
  /** For each point. */
  zones: Uint8Array;
  /** `REGRESSOR_COUNT` for each point, with the mean not yet taken from them. */
  regressors: Float64Array;
}

export function stateRowOf(prediction: ShapePrediction, state: number): number {
  return 2 * state + Number(state === prediction.previousState);
}

/** The shape that a frame in this state has when all its weights are zero. */
export function predictShape(
  model: Model,
  prediction: ShapePrediction,
  state: number,
  out: Float64Array,
): Float64Array {
  const { period, kind, zones, regressors: r } = prediction;
  const meanDb = model.states[state].spectrum(period).shapeDb;
  if (kind === undefined) {
    out.set(meanDb);
    return out;
  }
  const { kindPredictors: byKind, statePredictors: byState } = model;
  // A zone's coefficients stay in registers through its run of points.
  for (let i = 0; i < meanDb.length; ) {
    const zone = zones[i];
    const k = kind * ROW_SIZE + zone * REGRESSOR_COUNT;
    const s = stateRowOf(prediction, state) * ROW_SIZE + zone * REGRESSOR_COUNT;
    const last = (byKind[k + LAST] + byState[s + LAST]) / PREDICTOR_UNIT;
    const slow = (byKind[k + SLOW] + byState[s + SLOW]) / PREDICTOR_UNIT;
    const lastMean = (byKind[k + LAST_MEAN] + byState[s + LAST_MEAN]) / PREDICTOR_UNIT;
    const byHarmonic = (byKind[k + BY_HARMONIC] + byState[s + BY_HARMONIC]) / PREDICTOR_UNIT;
    const slide = (byKind[k + SLIDE] + byState[s + SLIDE]) / PREDICTOR_UNIT;
    const trend = (byKind[k + TREND] + byState[s + TREND]) / PREDICTOR_UNIT;
    const roughness = (byKind[k + ROUGHNESS] + byState[s + ROUGHNESS]) / PREDICTOR_UNIT;
    const gainChange = (byKind[k + GAIN_CHANGE] + byState[s + GAIN_CHANGE]) / PREDICTOR_UNIT;
    const lastGainChange = (byKind[k + LAST_GAIN_CHANGE] + byState[s + LAST_GAIN_CHANGE]) / PREDICTOR_UNIT;
    const gainAboveSlow = (byKind[k + GAIN_ABOVE_SLOW] + byState[s + GAIN_ABOVE_SLOW]) / PREDICTOR_UNIT;
    const mean = 1 - last - slow - lastMean;
    for (let at = i * REGRESSOR_COUNT; i < meanDb.length && zones[i] === zone; i++, at += REGRESSOR_COUNT) {
      const levels = mean * meanDb[i] + last * r[at + LAST] + slow * r[at + SLOW] + lastMean * r[at + LAST_MEAN];
      const pitch = byHarmonic * r[at + BY_HARMONIC] + slide * r[at + SLIDE];
      const detail = trend * r[at + TREND] + roughness * r[at + ROUGHNESS];
      const changes = gainChange * r[at + GAIN_CHANGE] + lastGainChange * r[at + LAST_GAIN_CHANGE];
      out[i] = levels + pitch + detail + changes + gainAboveSlow * r[at + GAIN_ABOVE_SLOW];
    }
  }
  return out;
}
