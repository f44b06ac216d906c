import { chunkTransformer } from "../src/chunk-transformer.js";
import type { Tags } from "../src/tags.js";
import type { Damage } from "./damage.js";
import type { DecodeOptions } from "./decode-options.js";
import { Decoder } from "./decoder.js";

/** A `Decoder` as a Web Stream: the bytes of a .mlm file in, samples out. */
export class DecoderStream extends TransformStream<Uint8Array, Float32Array<ArrayBuffer>> {
  readonly #decoder: Decoder;

  constructor(options?: DecodeOptions) {
    const decoder = new Decoder(options);
    super(chunkTransformer(decoder));
    this.#decoder = decoder;
  }

  /** The output's rate in hertz, known by the time the first chunk comes out. */
  get sampleRate(): number | undefined {
    return this.#decoder.sampleRate;
  }

  get tags(): Tags {
    return this.#decoder.tags;
  }

  get damage(): readonly Damage[] {
    return this.#decoder.damage;
  }

  get delayMs(): number {
    return this.#decoder.delayMs;
  }
}
