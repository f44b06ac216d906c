/** The offset is followed below about this, which leaves the phase of the lowest note nearly alone. */
const CORNER_HZ = 2;
/** After this long a run of zeros, the source is silent, and the offset counts only if the next sound shows it too. */
const SILENCE_MS = 10;

/** Removes a constant or slowly moving offset. */
export class OffsetFilter {
  readonly #rate: number;
  readonly #silenceSamples: number;
  #offset: number;
  #zeroCount: number;

  /** The first estimate comes from the source's `opening`, so that a constant offset leaves no step to decay. */
  constructor(sampleRate: number, opening: Float32Array) {
    this.#rate = (2 * Math.PI * CORNER_HZ) / sampleRate;
    this.#silenceSamples = (sampleRate * SILENCE_MS) / 1000;
    this.#zeroCount = opening[0] === 0 ? this.#silenceSamples : 0;
    // If its two ends disagree, the mean is part of a slow wave, an onset or a click.
    const third = Math.floor(opening.length / 3);
    const [whole, early, late] = [opening, opening.subarray(0, opening.length - third), opening.subarray(third)].map(
      windowedMean,
    );
    this.#offset = Math.abs(early - late) < Math.abs(whole) ? whole : 0;
  }

  /** In place. */
  process(samples: Float32Array): Float32Array {
    const rate = this.#rate;
    let offset = this.#offset;
    let zeroCount = this.#zeroCount;
    for (let n = 0; n < samples.length; n++) {
      const sample = samples[n];
      if (sample !== 0) {
        if (zeroCount > this.#silenceSamples && Math.abs(sample) < Math.abs(offset) / 2) offset = 0;
        zeroCount = 0;
      } else if (++zeroCount > this.#silenceSamples) continue;
      samples[n] = sample - offset;
      offset = (1 - rate) * offset + rate * sample;
    }
    this.#offset = offset;
    this.#zeroCount = zeroCount;
    return samples;
  }
}

function windowedMean(samples: Float32Array): number {
  const sum = samples.reduce((total, x, n) => total + x * Math.sin((Math.PI * (n + 0.5)) / samples.length) ** 2, 0);
  return (2 * sum) / Math.max(2, samples.length);
}
