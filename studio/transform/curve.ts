import { indexAt } from "../score/tempo-map.js";

/** A value at a time of the source. */
export interface CurvePoint {
  seconds: number;
  value: number;
}

const secondsOf = (point: CurvePoint): number => point.seconds;

/** Straight lines through points in order of time, level before the first and after the last. Two at one time make a jump. */
export class Curve {
  readonly points: readonly CurvePoint[];
  /** The integral from 0 to each point. */
  readonly #areas: Float64Array;

  constructor(points: readonly CurvePoint[]) {
    this.points = points;
    this.#areas = new Float64Array(points.length);
    let [last, area] = [{ seconds: 0, value: points[0].value }, 0];
    for (const [i, point] of points.entries()) {
      area += ((last.value + point.value) / 2) * (point.seconds - last.seconds);
      this.#areas[i] = area;
      last = point;
    }
  }

  at(seconds: number): number {
    const index = this.#indexAt(seconds);
    const [before, after] = [this.points[index], this.points[index + 1]];
    if (!after || seconds <= before.seconds) return before.value;
    return (
      before.value + ((after.value - before.value) * (seconds - before.seconds)) / (after.seconds - before.seconds)
    );
  }

  meanOver(startSeconds: number, seconds: number): number {
    // A constant must not pick up rounding errors.
    if (this.points.length === 1 || seconds === 0) return this.at(startSeconds);
    return (this.#integralTo(startSeconds + seconds) - this.#integralTo(startSeconds)) / seconds;
  }

  #integralTo(seconds: number): number {
    const index = this.#indexAt(seconds);
    const before = this.points[index];
    return this.#areas[index] + ((before.value + this.at(seconds)) / 2) * (seconds - before.seconds);
  }

  /** Of the last point that is not later, or else 0. */
  #indexAt(seconds: number): number {
    return Math.max(0, indexAt(this.points, seconds, secondsOf));
  }
}
