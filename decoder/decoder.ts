import { checkArray, checkOptions, checkSampleRate } from "../src/arguments.js";
import { joinChunks } from "../src/bitstream/join-chunks.js";
import { CODEC_RATE_HZ } from "../src/clock.js";
import { Resampler } from "../src/dsp/resampler.js";
import { Lifetime } from "../src/lifetime.js";
import { Renderer } from "./renderer.js";
import { StreamParser } from "./stream-parser.js";

export interface DecodeOptions {
  /** In hertz. By default, the source's. */
  sampleRate?: number;
}

export interface DecodedAudio {
  /** Mono, with full scale at ±1. Loud passages can go beyond it. */
  samples: Float32Array<ArrayBuffer>;
  sampleRate: number;
}

/** Turns the bytes of a .mlm file, in chunks of any size, into audio that lines up with the source sample for sample. */
export class Decoder {
  readonly #lifetime = new Lifetime();
  readonly #parser = new StreamParser();
  readonly #renderer = new Renderer(this.#parser.model);
  readonly #askedRate: number | undefined;
  #resampler: Resampler | undefined;
  #sampleCount = 0;

  constructor(options: DecodeOptions = {}) {
    checkOptions(options, ["sampleRate"]);
    this.#askedRate = options.sampleRate === undefined ? undefined : checkSampleRate(options.sampleRate);
  }

  /** The output's rate in hertz. Unless one was asked for, it is undefined until the header has been pushed. */
  get sampleRate(): number | undefined {
    return this.#askedRate ?? this.#parser.header?.sampleRate;
  }

  /** The most by which the audio trails the packets pushed. Read it after a packet: it depends on the stream's rates. */
  get delayMs(): number {
    return this.#renderer.delayMs + (1000 * (this.#resamplerIfKnown()?.delaySamples ?? 0)) / CODEC_RATE_HZ;
  }

  /** Takes the next bytes, and returns the audio that they complete, which may be none. */
  push(bytes: Uint8Array): Float32Array<ArrayBuffer> {
    checkArray("bytes", bytes, "Uint8Array");
    return this.#lifetime.run(() => {
      const pieces: Float32Array[] = [];
      for (const packet of this.#parser.push(bytes)) pieces.push(this.#resample(this.#renderer.push(packet)));
      return this.#trim(pieces);
    });
  }

  /** Returns the last of the audio. Throws if the file was cut off. */
  end(): Float32Array<ArrayBuffer> {
    return this.#lifetime.run(() => {
      this.#parser.end();
      return this.#trim([this.#resample(this.#renderer.end()), (this.#resampler as Resampler).end()]);
    }, true);
  }

  #resamplerIfKnown(): Resampler | undefined {
    if (this.sampleRate !== undefined) this.#resampler ??= new Resampler(CODEC_RATE_HZ, this.sampleRate);
    return this.#resampler;
  }

  #resample(samples: Float32Array): Float32Array {
    return (this.#resamplerIfKnown() as Resampler).push(samples);
  }

  /** The last frame reaches past the source's end; this cuts it there. */
  #trim(pieces: Float32Array[]): Float32Array<ArrayBuffer> {
    let samples = joinChunks(Float32Array, pieces);
    const { header, sampleCount } = this.#parser;
    if (header && sampleCount !== undefined) {
      const left = Math.round((sampleCount * (this.sampleRate as number)) / header.sampleRate) - this.#sampleCount;
      if (left < samples.length) samples = samples.slice(0, Math.max(0, left));
    }
    this.#sampleCount += samples.length;
    return samples;
  }
}

/** Decodes a whole .mlm file. */
export function decode(bytes: Uint8Array, options?: DecodeOptions): DecodedAudio {
  const decoder = new Decoder(options);
  const samples = joinChunks(Float32Array, [decoder.push(bytes), decoder.end()]);
  return { samples, sampleRate: decoder.sampleRate as number };
}
