import { clamp } from "../dsp/scales.js";

/** A frame's place in time, in fractional samples, and how its pitch moves: (last − first) / (last + first). */
export interface Stretch {
  start: number;
  end: number;
  bend: number;
}

/** A stretch, and its place on the warped axis. */
interface WarpedStretch extends Stretch {
  from: number;
  length: number;
}

/** A block that stands in for a gap can be as short as a tick. */
const MIN_SIZE = 16;
/** From a sine window at 0 to a Vorbis-like one at 1: more spreads a harmonic wider, and leaks less into valleys. */
export const SLOPE_MIX = 0.5;

/** Exact, since times are whole ticks. */
export function samplesIn(stretches: readonly Stretch[]): number {
  let samples = 0;
  for (const { start, end } of stretches) samples += end - start;
  return samples;
}

/** The axis along which a block's pitch is constant. The block lies from 0 to `size`, with point n at n + ½. */
export class WarpedAxis {
  /** A power of two, and no fewer than the block's samples. */
  readonly size: number;
  /** What makes a point count for as much as the samples that it stands for. */
  readonly scale: number;
  /** Of the block and its neighbours. */
  readonly stretches: WarpedStretch[] = [];
  /** How far each overlap reaches, to both sides of its edge. */
  readonly leftReach: number;
  readonly rightReach: number;
  /** Where the overlaps end, in fractional samples. */
  readonly startSample: number;
  readonly endSample: number;

  constructor(before: readonly Stretch[], own: readonly Stretch[], after: readonly Stretch[]) {
    let from = 0;
    let speed = 1;
    const [beforeLength, ownLength, afterLength] = [before, own, after].map((stretches) => {
      const first = from;
      for (const { start, end, bend } of stretches) {
        const length = (speed * (end - start)) / (1 - bend);
        this.stretches.push({ start, end, bend, from, length });
        from += length;
        speed *= (1 + bend) / (1 - bend);
      }
      return from - first;
    });
    const samples = samplesIn(own);
    this.size = Math.max(MIN_SIZE, 1 << Math.max(0, Math.ceil(Math.log2(samples))));
    this.scale = Math.sqrt(samples / this.size);
    const pointsPerUnit = this.size / ownLength;
    for (const stretch of this.stretches) {
      stretch.from = (stretch.from - beforeLength) * pointsPerUnit;
      stretch.length *= pointsPerUnit;
    }
    this.leftReach = (this.size * Math.min(1, beforeLength / ownLength)) / 2;
    this.rightReach = (this.size * Math.min(1, afterLength / ownLength)) / 2;
    this.startSample = this.sampleAt(-this.leftReach);
    this.endSample = this.sampleAt(this.size + this.rightReach);
  }

  /** The first point under the window, and the one after the last. */
  get firstPoint(): number {
    return Math.ceil(-this.leftReach - 0.5) | 0;
  }

  get endPoint(): number {
    return Math.floor(this.size + this.rightReach + 0.5);
  }

  /** The time of a position. */
  sampleAt(position: number): number {
    let index = this.stretches.length - 1;
    while (index > 0 && this.stretches[index].from > position) index--;
    const { start, end, bend, from, length } = this.stretches[index];
    const y = clamp((position - from) / length, 0, 1);
    // The root of y = x (1 + bend (x − 1)), in the form that holds as the bend goes to 0.
    return start + ((end - start) * 2 * y) / (1 - bend + Math.sqrt((1 - bend) * (1 - bend) + 4 * bend * y));
  }
}
