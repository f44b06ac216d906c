import { chunkTransformer } from "../src/chunk-transformer.js";
import type { EncodeOptions } from "./encode-options.js";
import { Encoder } from "./encoder.js";

/** An `Encoder` as a Web Stream: samples in, the bytes of a .mlm file out. */
export class EncoderStream extends TransformStream<Float32Array, Uint8Array<ArrayBuffer>> {
  readonly delayMs: number;

  constructor(options: EncodeOptions) {
    const encoder = new Encoder(options);
    super(chunkTransformer(encoder));
    this.delayMs = encoder.delayMs;
  }
}
