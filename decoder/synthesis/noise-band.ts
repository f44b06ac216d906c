import { CODEC_RATE_HZ } from "../../src/clock.js";
import { Dct4 } from "../../src/dsp/dct4.js";
import { Random } from "../../src/dsp/random.js";
import { SampleQueue } from "../../src/dsp/sample-queue.js";
import { dbToAmplitude } from "../../src/dsp/scales.js";
import { levelAt, noiseAt, type Spectrum } from "../../src/model/spectrum.js";

/**
 * Noise in one band: overlapping cosine blocks whose coefficients have the wanted size and a random sign. Its power
 * in any stretch of time and frequency is what was asked for, where Gaussian noise would add wobbles of its own.
 */
export class NoiseBand {
  readonly output: SampleQueue;
  readonly #size: number;
  readonly #firstBin: number;
  readonly #binsHz: Float64Array;
  readonly #window: Float64Array;
  readonly #block: Float64Array;
  readonly #random = new Random(0);
  readonly #leadSamples: number;
  /** Block n starts at sample n × size, and is two sizes long. */
  #nextBlock: number;

  /** A block takes its spectrum from `leadSamples` after its start, which is all the delay that it adds. */
  constructor(size: number, lowHz: number, highHz: number, leadSamples: number, firstSample: number) {
    const binHz = CODEC_RATE_HZ / 2 / size;
    this.#size = size;
    this.#firstBin = Math.round(lowHz / binHz);
    this.#binsHz = new Float64Array(Math.round(highHz / binHz) - this.#firstBin).map(
      (_, k) => (this.#firstBin + k + 0.5) * binHz,
    );
    this.#window = Float64Array.from({ length: size }, (_, n) => Math.sin((Math.PI * (n + 0.5)) / (2 * size)));
    this.#block = new Float64Array(size);
    this.#leadSamples = leadSamples;
    this.#nextBlock = Math.floor(firstSample / size) - 1;
    this.output = new SampleQueue(this.#nextBlock * size);
  }

  /** The output is complete before this sample. */
  get readySample(): number {
    return this.#nextBlock * this.#size;
  }

  /** The noise density of a spectrum at this band's bins, in dB. */
  densityDb(spectrum: Spectrum): Float64Array {
    const levelDb = levelAt(spectrum, this.#binsHz);
    return noiseAt(spectrum, this.#binsHz).map((db, k) => Math.min(db, levelDb[k]) + spectrum.gainDb);
  }

  /** Adds the blocks that take their spectrum from a frame, which lies between two fractional sample numbers. */
  render(start: number, end: number, fromDb: Float64Array, toDb: Float64Array): void {
    for (; this.readySample + this.#leadSamples <= end; this.#nextBlock++) {
      const share = Math.max(0, (this.readySample + this.#leadSamples - start) / (end - start));
      // Seeded by position, so that a decoder that starts later makes the same noise.
      this.#random.reseed(this.#nextBlock * 16 + this.#firstBin);
      this.#block.fill(0);
      for (let k = 0; k < toDb.length; k++) {
        const amplitude = dbToAmplitude(fromDb[k] + share * (toDb[k] - fromDb[k])) * Math.sqrt(CODEC_RATE_HZ / 2);
        this.#block[this.#firstBin + k] = this.#random.bits() < 0 ? -amplitude : amplitude;
      }
      Dct4.of(this.#size).transform(this.#block);
      this.#unfold();
    }
  }

  /** The inverse MDCT's last step: even about the block's start, odd about its end, under a sine window. */
  #unfold(): void {
    const size = this.#size;
    const half = size / 2;
    const block = this.#block;
    const window = this.#window;
    this.output.reserve(this.readySample + 2 * size);
    const out = this.output.data;
    const at = this.readySample - this.output.start;
    for (let n = 0; n < half; n++) {
      out[at + half + n] += window[half + n] * block[n];
      out[at + half - 1 - n] += window[half - 1 - n] * block[n];
      out[at + 3 * half - 1 - n] += window[half + n] * block[size - 1 - n];
      out[at + 3 * half + n] -= window[half - 1 - n] * block[size - 1 - n];
    }
  }
}
