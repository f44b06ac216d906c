import { clamp } from "../../src/dsp/scales.js";

/** One measurement near a frame's end. */
export interface Observation {
  values: ArrayLike<number>;
  /** How much of the frame's end the decoder's interpolation puts here: 1 at the end itself, 0 a frame away. */
  share: number;
  /** The values at the other end of that line, if they are comparable. */
  far: ArrayLike<number> | undefined;
}

/** Below 1, the fit leans from least squares towards a plain mean, which is smoother and so cheaper to code. */
const SHARPNESS = 1;

/** The values at a frame's end that bring the straight lines on both sides of it closest to the observations. */
export function fitKnot(observations: readonly Observation[]): Float64Array {
  return Float64Array.from(observations[0].values, (_, i) => {
    let sum = 0;
    let weight = 0;
    let low = Number.POSITIVE_INFINITY;
    let high = Number.NEGATIVE_INFINITY;
    for (const { values, share, far } of observations) {
      const farShare = far ? SHARPNESS * (1 - share) : 0;
      sum += share * (values[i] - (far ? farShare * far[i] : 0));
      weight += share * (1 - farShare);
      low = Math.min(low, values[i]);
      high = Math.max(high, values[i]);
    }
    return clamp(sum / weight, low - OVERSHOOT, high + OVERSHOOT);
  });
}
const OVERSHOOT = 0;
