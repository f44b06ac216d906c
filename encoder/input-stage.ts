import { CODEC_RATE_HZ } from "../src/clock.js";
import { Resampler } from "../src/dsp/resampler.js";
import { clamp } from "../src/dsp/scales.js";
import { HOP_SAMPLES } from "./analysis/hop.js";

/** 12 dB over full scale. Float sources may go past 1; far past it they are noise that would overflow the analysis. */
const MAX_SAMPLE = 4;
/** The offset is followed below about 2 Hz, which leaves the phase of the lowest note nearly alone. */
const OFFSET_RATE = (2 * Math.PI * 2) / CODEC_RATE_HZ;
/** The first estimate of the offset takes this much of the source, so that a constant one leaves no step to decay. */
const SETTLING_MS = 60;

/** Makes any input fit for analysis: finite, at the codec's rate, free of offset, and in hops. */
export class InputStage {
  sampleCount = 0;
  nonFiniteCount = 0;
  readonly #resampler: Resampler;
  readonly #sampleRate: number;
  readonly #hop = new Float64Array(HOP_SAMPLES);
  #filled = 0;
  /** The start of the source, until there is enough to estimate its offset. */
  #opening: Float32Array | undefined;
  #startOffset = 0;
  #offset = 0;

  constructor(sampleRate: number) {
    this.#sampleRate = sampleRate;
    this.#resampler = new Resampler(sampleRate, CODEC_RATE_HZ);
    this.#opening = new Float32Array(Math.round((sampleRate * SETTLING_MS) / 1000));
  }

  /** The settling time is not part of it: the analysis looks further ahead than that. */
  get delayMs(): number {
    return (1000 * this.#resampler.delaySamples) / this.#sampleRate;
  }

  /** Yields each hop that the samples complete, in an array that the next one overwrites. */
  *push(samples: Float32Array): Generator<Float64Array> {
    let rest = samples.map((sample) => {
      if (Number.isFinite(sample)) return clamp(sample, -MAX_SAMPLE, MAX_SAMPLE);
      this.nonFiniteCount++;
      return 0;
    });
    const before = this.sampleCount;
    this.sampleCount += samples.length;
    if (this.#opening) {
      const room = this.#opening.length - before;
      this.#opening.set(rest.subarray(0, room), before);
      if (rest.length < room) return;
      yield* this.#open();
      rest = rest.subarray(room);
    }
    yield* this.#convert(rest);
  }

  /** Yields the last hops, and then silent ones without end. */
  *end(): Generator<Float64Array> {
    if (this.#opening) yield* this.#open();
    yield* this.#cut(this.#resampler.end());
    for (let filled = this.#filled; ; filled = 0) yield this.#hop.fill(0, filled);
  }

  #open(): Generator<Float64Array> {
    const opening = (this.#opening as Float32Array).subarray(0, this.sampleCount);
    this.#opening = undefined;
    // A median of zero means digital silence, where an onset or a click must not pass for an offset.
    const median = opening.slice().sort()[opening.length >> 1] ?? 0;
    const weighted = opening.reduce((sum, x, n) => sum + x * Math.sin((Math.PI * (n + 0.5)) / opening.length) ** 2, 0);
    this.#startOffset = median === 0 ? 0 : (2 * weighted) / Math.max(2, opening.length);
    return this.#convert(opening);
  }

  #convert(samples: Float32Array): Generator<Float64Array> {
    return this.#cut(this.#resampler.push(samples.map((sample) => sample - this.#startOffset)));
  }

  *#cut(samples: Float32Array): Generator<Float64Array> {
    for (let n = 0; n < samples.length; n++) {
      const centred = samples[n] - this.#offset;
      // The tiny constant keeps a decay into digital silence out of the slow, denormal range.
      this.#offset += OFFSET_RATE * centred + 1e-30;
      this.#hop[this.#filled++] = centred;
      if (this.#filled < HOP_SAMPLES) continue;
      this.#filled = 0;
      yield this.#hop;
    }
  }
}
