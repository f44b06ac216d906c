/** The gain falls over this time, which is also the delay. Shorter would be heard as a click. */
const ATTACK_MS = 4;
/** Longer than the period of the lowest voice, so that the gain stands still in a held note. */
const HOLD_MS = 25;
/** The time to rise from no gain to unity, in a straight line: 6 dB comes back in half of it. */
const RELEASE_MS = 160;
/** Gains are whole numbers of 1 / UNITY, so that their running sum is exact and comes back to exactly 1. */
const UNITY = 2 ** 30;

/**
 * A look-ahead peak limiter that keeps samples within ±1. Away from samples beyond that, it changes no bit.
 * The output lines up with the input and has its length, however the input is cut into chunks.
 *
 * The gain is the mean of a bound over the attack time. Every term of that mean has seen the sample that the gain is
 * applied to, so none is too high for it.
 */
export class Limiter {
  /** How many samples are held back until `end`. */
  readonly delaySamples: number;
  readonly #releaseStep: number;
  readonly #leastNeeded: SlidingMinimum;
  /** A ring of the last bounds. */
  readonly #bounds: Float64Array;
  #oldestBound = 0;
  #held = new Float32Array(0);
  #bound = UNITY;
  #boundSum: number;

  constructor(sampleRate: number) {
    const toSamples = (ms: number): number => Math.ceil((ms * sampleRate) / 1000);
    this.delaySamples = toSamples(ATTACK_MS);
    this.#releaseStep = Math.ceil(UNITY / toSamples(RELEASE_MS));
    this.#leastNeeded = new SlidingMinimum(this.delaySamples + toSamples(HOLD_MS));
    this.#bounds = new Float64Array(this.delaySamples + 1).fill(UNITY);
    this.#boundSum = UNITY * this.#bounds.length;
  }

  /** Takes the next samples, and returns those that are ready. NaN and infinity are taken as silence. */
  push(input: Float32Array): Float32Array<ArrayBuffer> {
    const { delaySamples } = this;
    const samples = new Float32Array(this.#held.length + input.length);
    samples.set(this.#held);
    samples.set(input, this.#held.length);
    for (let n = this.#held.length; n < samples.length; n++) {
      // At full gain, a sample within bounds leaves all as it is.
      if (this.#boundSum === UNITY * this.#bounds.length) n = nextPeak(samples, n);
      if (n === samples.length) break;
      if (!Number.isFinite(samples[n])) samples[n] = 0;
      const gain = this.#nextGain(samples[n]);
      if (n >= delaySamples) samples[n - delaySamples] *= gain;
    }
    const readyCount = Math.max(0, samples.length - delaySamples);
    this.#held = samples.slice(readyCount);
    return samples.subarray(0, readyCount);
  }

  /** Returns the samples held back. */
  end(): Float32Array<ArrayBuffer> {
    return this.push(new Float32Array(this.delaySamples));
  }

  /** The gain for the sample that came `delaySamples` before this one. */
  #nextGain(sample: number): number {
    const bounds = this.#bounds;
    const needed = Math.floor(UNITY / Math.max(1, Math.abs(sample)));
    this.#bound = Math.min(this.#leastNeeded.push(needed), this.#bound + this.#releaseStep);
    this.#boundSum += this.#bound - bounds[this.#oldestBound];
    bounds[this.#oldestBound] = this.#bound;
    this.#oldestBound = (this.#oldestBound + 1) % bounds.length;
    return this.#boundSum / (UNITY * bounds.length);
  }
}

/** The first sample from `start` on that is not within ±1, or else the length. */
function nextPeak(samples: Float32Array, start: number): number {
  let n = start;
  while (n < samples.length && Math.abs(samples[n]) <= 1) n++;
  return n;
}

/** The least of the last `length` values, from a queue of those that no later value has undercut. */
class SlidingMinimum {
  readonly #values: Float64Array;
  readonly #times: Float64Array;
  #first = 0;
  #size = 0;
  #time = 0;

  constructor(length: number) {
    this.#values = new Float64Array(length);
    this.#times = new Float64Array(length);
  }

  push(value: number): number {
    const { length } = this.#values;
    if (this.#size > 0 && this.#times[this.#first] === this.#time - length) {
      this.#first = (this.#first + 1) % length;
      this.#size--;
    }
    while (this.#size > 0 && this.#values[(this.#first + this.#size - 1) % length] >= value) this.#size--;
    const last = (this.#first + this.#size++) % length;
    this.#values[last] = value;
    this.#times[last] = this.#time++;
    return this.#values[this.#first];
  }
}
