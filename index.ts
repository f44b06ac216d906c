export * from "./decoder/index.js";
export { type EncodeOptions, Encoder, encode } from "./encoder/encoder.js";
export { EncoderStream } from "./encoder/encoder-stream.js";
