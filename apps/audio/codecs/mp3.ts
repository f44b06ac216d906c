import type { AudioShape, Block } from "../audio-source.js";
import { foldToMono } from "./channel-layout.js";
import { type Codec, throwingOnConsole } from "./packet-decoder.js";

/** MPEG audio, layers II and III. Delay and padding are left to the caller, who knows the container. */
export async function mp3Codec({ sampleRate, channelCount }: AudioShape): Promise<Codec> {
  const decoder = new (await import("mpg123-decoder")).MPEGDecoder({ enableGapless: false });
  await decoder.ready;
  const codec = {
    sampleRate,
    channelCount: Math.min(channelCount, 2),
    decode(packet: Buffer): Block {
      const decoded = throwingOnConsole(() => decoder.decodeFrame(packet));
      if (decoded.samplesDecoded > 0) codec.sampleRate = decoded.sampleRate;
      return channelCount === 1 ? foldToMono(decoded.channelData) : decoded.channelData;
    },
  };
  return codec;
}
