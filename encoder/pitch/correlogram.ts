import { SampleQueue } from "../../src/dsp/sample-queue.js";

/** Hops on each side of the centre that the longest window covers. */
export const WINDOW_HOPS = 3;
/** The window spans at least this many periods of the lag under test, and 15 ms. */
const WINDOW_PERIODS = 1.5;

/**
 * The normalised cross-correlation of a signal with itself, at every lag, once a hop. Each pair of samples is placed
 * by its midpoint, so that every lag describes the same instant; and each product is computed once.
 */
export class Correlogram {
  /** By lag, from −1 to 1, for the hop last measured. */
  readonly correlation: Float64Array;
  readonly signal: SampleQueue;
  readonly #hopSamples: number;
  readonly #products: Float64Array[];
  readonly #earlyEnergies: Float64Array[];
  readonly #lateEnergies: Float64Array[];
  readonly #runningEnergy: Float64Array;

  constructor(hopSamples: number, maxLag: number, firstSample: number) {
    const blocks = (): Float64Array[] => Array.from({ length: 2 * WINDOW_HOPS }, () => new Float64Array(maxLag + 1));
    this.correlation = new Float64Array(maxLag + 1);
    this.signal = new SampleQueue(firstSample);
    this.#hopSamples = hopSamples;
    this.#products = blocks();
    this.#earlyEnergies = blocks();
    this.#lateEnergies = blocks();
    this.#runningEnergy = new Float64Array(hopSamples + maxLag + 3);
  }

  /** Call for every hop in turn, once `signal` reaches half the longest lag past hop + `WINDOW_HOPS`. */
  measure(hop: number): void {
    this.#addBlock((hop + WINDOW_HOPS - 1) * this.#hopSamples - this.signal.start);
    for (let lag = 1; lag < this.correlation.length; lag++) {
      const reachHops = Math.max(1.5, (WINDOW_PERIODS * lag) / (2 * this.#hopSamples));
      let product = 0;
      let early = 1e-30;
      let late = 1e-30;
      for (let distance = 0; distance < WINDOW_HOPS && distance < reachHops; distance++) {
        const weight = Math.min(1, reachHops - distance);
        const before = WINDOW_HOPS - 1 - distance;
        const after = WINDOW_HOPS + distance;
        product += weight * (this.#products[before][lag] + this.#products[after][lag]);
        early += weight * (this.#earlyEnergies[before][lag] + this.#earlyEnergies[after][lag]);
        late += weight * (this.#lateEnergies[before][lag] + this.#lateEnergies[after][lag]);
      }
      this.correlation[lag] = product / Math.sqrt(early * late);
    }
  }

  #addBlock(first: number): void {
    const x = this.signal.data;
    const count = this.#hopSamples;
    const products = rotate(this.#products);
    const early = rotate(this.#earlyEnergies);
    const late = rotate(this.#lateEnergies);
    const running = this.#runningEnergy;
    const base = first - (products.length >> 1);
    for (let n = 1; n < running.length; n++) running[n] = running[n - 1] + x[base + n - 1] ** 2;
    for (let lag = 1; lag < products.length; lag++) {
      const a = first - (lag >> 1);
      const b = a + lag;
      let even = 0;
      let odd = 0;
      for (let n = 0; n < count; n += 2) {
        even += x[a + n] * x[b + n];
        odd += x[a + n + 1] * x[b + n + 1];
      }
      products[lag] = even + odd;
      early[lag] = running[a - base + count] - running[a - base];
      late[lag] = running[b - base + count] - running[b - base];
    }
  }
}

/** Moves the oldest block to the end, and returns it for reuse. */
function rotate(blocks: Float64Array[]): Float64Array {
  const oldest = blocks.shift() as Float64Array;
  blocks.push(oldest);
  return oldest;
}
