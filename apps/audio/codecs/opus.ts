import type { Block } from "../audio-source.js";
import { damaged } from "../faults.js";
import { fromVorbisOrder } from "./channel-layout.js";
import { type Codec, throwingOnConsole } from "./packet-decoder.js";

const SAMPLE_RATE_HZ = 48_000;
const SURROUND_FAMILY = 1;

/** `head` is Ogg's header (RFC 7845, section 5.1) after its signature. MP4 has the same fields, big-endian. */
export async function opusCodec(head: Buffer, isLittleEndian = true): Promise<Codec> {
  const channelCount = head.readUInt8(1);
  const gain = 10 ** ((isLittleEndian ? head.readInt16LE(8) : head.readInt16BE(8)) / 256 / 20);
  const isMapped = head.readUInt8(10) !== 0;
  const [streamCount, coupledStreamCount, ...channelMappingTable] = head.subarray(11, 13 + channelCount);
  const isValid = isMapped
    ? channelMappingTable.length === channelCount &&
      streamCount > 0 &&
      coupledStreamCount <= streamCount &&
      streamCount + coupledStreamCount <= channelCount &&
      channelMappingTable.every((stream) => stream === 255 || stream < streamCount + coupledStreamCount)
    : channelCount === 1 || channelCount === 2;
  if (!isValid) throw damaged("has a broken Opus header");

  const { OpusDecoder } = await import("opus-decoder");
  const decoder = new OpusDecoder({
    channels: channelCount,
    ...(isMapped && { streamCount, coupledStreamCount, channelMappingTable }),
  });
  await decoder.ready;
  return {
    sampleRate: SAMPLE_RATE_HZ,
    channelCount,
    delaySamples: isLittleEndian ? head.readUInt16LE(2) : head.readUInt16BE(2),
    decode(packet): Block {
      const { channelData } = throwingOnConsole(() => decoder.decodeFrame(packet));
      const block = head[10] === SURROUND_FAMILY ? fromVorbisOrder(channelData) : channelData;
      return gain === 1 ? block : block.map((samples) => samples.map((sample) => gain * sample));
    },
  };
}
