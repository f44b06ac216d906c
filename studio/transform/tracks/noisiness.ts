import { clamp } from "../../../src/dsp/scales.js";
import type { Peaks } from "./peaks.js";

/** The noise around a peak is read from so many peaks on each side. */
const NEIGHBOURS = 5;
/** Noise's own peaks reach about this many times their mean height. */
const CHANCE_HEIGHT = 1.7;
/** A track whose floor is under the first share of its height is a partial; over the second, it is noise. */
const PARTIAL_FLOOR = 0.22;
const NOISE_FLOOR = 0.28;
/** Noise may be drawn out so far before it rings. */
export const FREE_PACE = 1.5;
/** In peaks on each side. Trades ringing against the detail of a whisper's formants. */
const EVENING_REACH = 2;
/** Trades tonal noise against rough partials. */
const SCATTER = 1;

/** The valleys around a peak, as a share of the tops there; or of its own top, if that stands out by more than chance. */
export function floorShare({ count, floors, heights }: Peaks, j: number): number {
  const first = Math.max(0, j - NEIGHBOURS);
  const end = Math.min(count, j + NEIGHBOURS + 1);
  let floor = 0;
  let height = 0;
  for (let i = first; i < end; i++) {
    floor += floors[i];
    height += heights[i];
  }
  return floor / Math.max(height, ((end - first) * heights[j]) / CHANCE_HEIGHT);
}

/** From 0 for a partial to 1 for noise, given a track's recent `floorShare`. */
function noisinessOf(floor: number): number {
  return clamp((floor - PARTIAL_FLOOR) / (NOISE_FLOOR - PARTIAL_FLOOR), 0, 1);
}

/**
 * How far to scatter a track's phase in one frame, in cycles either way. A track of noise that goes `pace` times as far
 * is that much narrower beside its neighbours, and rings; a random walk of its phase gives it back its width (after
 * Macon and Clements). `windows` is the frame's length, in windows.
 */
export function scatterCycles(floor: number, pace: number, windows: number): number {
  return SCATTER * noisinessOf(floor) * Math.sqrt((pace - FREE_PACE) * windows);
}

/** Gives each peak of noise a share of its neighbours' power, as its own chance height would last long enough to be heard. */
export function evenOut(peaks: Peaks, floors: Float64Array, pace: number, out: Float64Array): void {
  const { count, amplitudes, upperEdges } = peaks;
  const widthOf = (i: number): number => upperEdges[i] - (i > 0 ? upperEdges[i - 1] : 0);
  const strength = Math.min(1, pace / FREE_PACE - 1);
  for (let j = 0; j < count; j++) {
    const share = strength * noisinessOf(floors[j]);
    out[j] = amplitudes[j];
    if (share === 0) continue;
    let power = 0;
    let width = 0;
    for (let i = Math.max(0, j - EVENING_REACH); i <= j + EVENING_REACH && i < count; i++) {
      const weight = noisinessOf(floors[i]);
      power += weight * amplitudes[i] ** 2;
      width += weight * widthOf(i);
    }
    out[j] = Math.sqrt((1 - share) * amplitudes[j] ** 2 + (share * power * widthOf(j)) / width);
  }
}
