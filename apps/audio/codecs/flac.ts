import { FlacFrameDecoder } from "../flac-frame.js";
import { parseStreamInfo } from "../flac-metadata.js";
import type { Codec } from "./packet-decoder.js";

/** FLAC in Ogg, Matroska or MP4, each of which has eight bytes of framing right before STREAMINFO. */
export function flacCodec(header: Buffer): Codec {
  const info = parseStreamInfo(header.subarray(8));
  const decoder = new FlacFrameDecoder(info);
  return { ...info, decode: (packet) => decoder.decode(packet).channels };
}
