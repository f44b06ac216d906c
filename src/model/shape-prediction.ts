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

const coefficients = new Float64Array(ROW_SIZE);

/** The shape that a frame in this state has when all its weights are zero. */
export function predictShape(
  model: Model,
  prediction: ShapePrediction,
  state: number,
  out: Float64Array,
): Float64Array {
  const { period, kind, zones, regressors: r } = prediction;
  const meanDb = model.states[state].spectrum(period).shapeDb;
  out.set(meanDb);
  if (kind === undefined) return out;
  const kindAt = kind * ROW_SIZE;
  const stateAt = stateRowOf(prediction, state) * ROW_SIZE;
  const c = coefficients;
  for (let j = 0; j < ROW_SIZE; j++) {
    c[j] = (model.kindPredictors[kindAt + j] + model.statePredictors[stateAt + j]) / PREDICTOR_UNIT;
  }
  for (let i = 0; i < meanDb.length; i++) {
    const row = zones[i] * REGRESSOR_COUNT;
    let sum = -meanDb[i] * (c[row + LAST] + c[row + SLOW] + c[row + LAST_MEAN]);
    for (let j = 0, at = i * REGRESSOR_COUNT; j < REGRESSOR_COUNT; j++) sum += c[row + j] * r[at + j];
    out[i] += sum;
  }
  return out;
}
