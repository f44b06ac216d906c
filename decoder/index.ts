export { MelismaError, type MelismaErrorCode } from "../src/error.js";
export { type DecodedAudio, type DecodeOptions, Decoder, decode } from "./decoder.js";
export { DecoderStream } from "./decoder-stream.js";
