import { clamp } from "../../src/dsp/scales.js";
import { passingSlab } from "../vectors/slab.js";

/** One measurement near a frame's end. */
export interface Observation {
  values: Float64Array;
  /** How much of the frame's end the decoder's interpolation puts here: 1 at the end itself, 0 a frame away. */
  share: number;
  /** The values at the other end of that line. Without them the line is taken to be level. */
  far: Float64Array | undefined;
}

/** The values at a frame's end that bring the straight lines on both sides of it closest to the observations. */
export function fitKnot(observations: readonly Observation[]): Float64Array {
  const { length } = observations[0].values;
  const fitted = passingSlab.take(length);
  const lowest = passingSlab.take(length).fill(Number.POSITIVE_INFINITY);
  const highest = passingSlab.take(length).fill(Number.NEGATIVE_INFINITY);
  let weight = 0;
  for (const { values, share, far } of observations) {
    const farShare = far ? 1 - share : 0;
    const farValues = far ?? values;
    weight += share * (1 - farShare);
    for (let i = 0; i < fitted.length; i++) {
      fitted[i] += share * (values[i] - farShare * farValues[i]);
      if (values[i] < lowest[i]) lowest[i] = values[i];
      if (values[i] > highest[i]) highest[i] = values[i];
    }
  }
  // Least squares overshoots at a step, which would put a level where none was heard.
  for (let i = 0; i < fitted.length; i++) fitted[i] = clamp(fitted[i] / weight, lowest[i], highest[i]);
  return fitted;
}
