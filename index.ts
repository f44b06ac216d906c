export * from "./decoder/index.js";
export type { EncodeOptions } from "./encoder/encode-options.js";
export { Encoder, encode } from "./encoder/encoder.js";
export { EncoderStream } from "./encoder/encoder-stream.js";
