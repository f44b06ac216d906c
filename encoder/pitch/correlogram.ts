import { SampleQueue } from "../../src/dsp/sample-queue.js";
import type { Foresight } from "../foresight.js";

/** The longest window. */
const WINDOW_HOPS = 6;
/** The window spans at least this many periods of the lag under test, and 15 ms. */
const WINDOW_PERIODS = 1.5;
const MIN_REACH_HOPS = 1.5;
/** About −170 dB. Under it, what repeats is the ringing of our own filters. */
const SILENT_ENERGY = 1e-15;

/**
 * The normalised cross-correlation of a signal with itself, at every lag, once a hop. Each pair of samples is placed
 * by its midpoint, so that every lag describes the same instant; and each product is computed once.
 */
export class Correlogram {
  /** By lag, from −1 to 1, for the hop last measured. */
  readonly correlation: Float64Array;
  readonly signal: SampleQueue;
  readonly #hopSamples: number;
  readonly #foresight: Foresight;
  /** For each hop of the window, oldest first: by lag, the sum of products and the energy on each side of them. */
  readonly #blocks: Float64Array[];
  readonly #runningEnergy: Float64Array;

  /** `lagCount` is a multiple of 4. */
  constructor(hopSamples: number, lagCount: number, firstSample: number, foresight: Foresight) {
    this.#foresight = foresight;
    this.correlation = new Float64Array(lagCount);
    this.signal = new SampleQueue(firstSample);
    this.#hopSamples = hopSamples;
    this.#blocks = Array.from({ length: WINDOW_HOPS }, () => new Float64Array(3 * lagCount));
    this.#runningEnergy = new Float64Array((1 + foresight.lagHops) * hopSamples + lagCount + 1);
  }

  /** Call for every hop in turn, once `signal` reaches as far past it as the window and the lags may. */
  measure(hop: number): void {
    const newest = this.#blocks.shift() as Float64Array;
    const first = (hop + this.#foresight.windowHops - 1) * this.#hopSamples - this.signal.start;
    this.#sumProducts(newest, first | 0);
    this.#sumEnergies(newest, first | 0);
    this.#blocks.push(newest);

    // In pairs around the centre; an outer block that has not come yet is made up for by an earlier one.
    const blocks = this.#blocks;
    const centre = WINDOW_HOPS - this.#foresight.windowHops;
    const [a, b, c, d, e] = blocks.slice(centre - 3);
    const f = blocks[(centre + 2) % WINDOW_HOPS];
    for (let lag = 1, at = 3; lag < this.correlation.length; lag++, at += 3) {
      const reachHops = Math.max(MIN_REACH_HOPS, (WINDOW_PERIODS * lag) / (2 * this.#hopSamples));
      const middle = Math.min(1, reachHops - 1);
      const outer = Math.min(1, reachHops - 1 - middle);
      const product = c[at] + d[at] + middle * (b[at] + e[at]) + outer * (a[at] + f[at]);
      const early = c[at + 1] + d[at + 1] + middle * (b[at + 1] + e[at + 1]) + outer * (a[at + 1] + f[at + 1]);
      const late = c[at + 2] + d[at + 2] + middle * (b[at + 2] + e[at + 2]) + outer * (a[at + 2] + f[at + 2]);
      this.correlation[lag] = product / Math.sqrt((early + SILENT_ENERGY) * (late + SILENT_ENERGY));
    }
  }

  /** How far before a block the pairs of four lags start: by half, or so that the last of them has come. */
  #setBack(lag: number): number {
    return Math.max(lag >> 1, lag + 2 - this.#foresight.lagHops * this.#hopSamples);
  }

  /** Four lags at a time, since they share their samples. */
  #sumProducts(block: Float64Array, first: number): void {
    const x = this.signal.data;
    for (let lag = 0; lag < this.correlation.length; lag += 4) {
      const start = first - this.#setBack(lag);
      let earlier = x[start - 1];
      let late = x[start + lag];
      let later = x[start + lag + 1];
      let sum0 = 0;
      let sum1 = 0;
      let sum2 = 0;
      let sum3 = 0;
      for (let n = start, end = start + this.#hopSamples; n < end; n++) {
        const early = x[n];
        const latest = x[n + lag + 2];
        sum0 += early * late;
        sum1 += early * later;
        sum2 += earlier * later;
        sum3 += earlier * latest;
        earlier = early;
        late = later;
        later = latest;
      }
      block[3 * lag] = sum0;
      block[3 * lag + 3] = sum1;
      block[3 * lag + 6] = sum2;
      block[3 * lag + 9] = sum3;
    }
  }

  #sumEnergies(block: Float64Array, first: number): void {
    const x = this.signal.data;
    const running = this.#runningEnergy;
    const origin = this.correlation.length;
    for (let n = 1, at = first - origin; n < running.length; n++, at++) running[n] = running[n - 1] + x[at] * x[at];
    for (let lag = 0; lag < this.correlation.length; lag++) {
      const early = origin - this.#setBack(lag & ~3) - ((lag & 3) >> 1);
      block[3 * lag + 1] = running[early + this.#hopSamples] - running[early];
      block[3 * lag + 2] = running[early + lag + this.#hopSamples] - running[early + lag];
    }
  }
}
