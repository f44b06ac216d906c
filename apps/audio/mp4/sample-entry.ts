import { aacCodec, alacCodec } from "../codecs/aac.js";
import { flacCodec } from "../codecs/flac.js";
import { mp3Codec } from "../codecs/mp3.js";
import { opusCodec } from "../codecs/opus.js";
import type { Codec } from "../codecs/packet-decoder.js";
import { damaged, unsupported } from "../faults.js";
import { pcmCodec } from "../pcm.js";
import { childrenOf, find, need } from "./boxes.js";
import { readPcmEntry } from "./pcm-entry.js";

/** Before the boxes of a sample entry, by QuickTime's version of it. */
const ENTRY_BYTES = [28, 44, 64];
const AAC_OBJECT_TYPES = [0x40, 0x66, 0x67, 0x68];
const MP3_OBJECT_TYPES = [0x69, 0x6b];
const DECODER_CONFIG_BYTES = 13;

/** The codec that a track's "stsd" box describes. */
export function createCodec(descriptions: Buffer): Codec | Promise<Codec> {
  const [{ type, body }] = childrenOf(descriptions.subarray(8));
  if (type === "enca" || type === "drms") throw unsupported("MP4 with copy protection");
  const version = body.readUInt16BE(8);
  const shape =
    version === 2
      ? { channelCount: body.readUInt32BE(40), sampleRate: Math.round(body.readDoubleBE(32)) }
      : { channelCount: body.readUInt16BE(16), sampleRate: body.readUInt16BE(24) };
  const boxes = body.subarray(ENTRY_BYTES[version]);
  const configBoxes = (): Buffer => find(boxes, "wave") ?? boxes;
  const config = (name: string): Buffer => need(configBoxes(), name);
  const pcm = readPcmEntry(type, body, (name) => find(configBoxes(), name));
  if (pcm !== undefined) {
    const { unitBytes, decode } = pcmCodec({ ...pcm, channelCount: shape.channelCount });
    return { ...shape, pcmFrameBytes: unitBytes, decode };
  }
  if (type === "alac") return alacCodec(config("alac").subarray(0, 28));
  if (type === "Opus") return opusCodec(config("dOps"), false);
  if (type === "fLaC") return flacCodec(config("dfLa"));
  if (type === ".mp3") return mp3Codec(shape);
  if (type !== "mp4a") throw unsupported(`MP4 holding ${JSON.stringify(type)}`);

  // ISO/IEC 14496-1, 7.2.6: a stream's descriptor holds its decoder's, which holds the codec's own.
  const stream = descriptorBody(config("esds").subarray(4));
  const flags = stream.readUInt8(2);
  const afterDependency = 3 + (flags & 0x80 ? 2 : 0);
  const afterUrl = afterDependency + (flags & 0x40 ? 1 + stream.readUInt8(afterDependency) : 0);
  const decoder = descriptorBody(stream.subarray(afterUrl + (flags & 0x20 ? 2 : 0)));
  if (MP3_OBJECT_TYPES.includes(decoder[0])) return mp3Codec(shape);
  if (!AAC_OBJECT_TYPES.includes(decoder[0])) throw unsupported(`MP4 holding audio of type ${decoder[0]}`);
  return aacCodec(descriptorBody(decoder.subarray(DECODER_CONFIG_BYTES)));
}

/** After a tag comes a size of up to four bytes, seven bits in each. */
function descriptorBody(bytes: Buffer): Buffer {
  let size = 0;
  for (let i = 1; i <= 4; i++) {
    size = (size << 7) | (bytes.readUInt8(i) & 0x7f);
    if (bytes[i] < 0x80) return bytes.subarray(i + 1, i + 1 + size);
  }
  throw damaged("has a broken codec header");
}
