import type { OggVorbisDecoder } from "@wasm-audio-decoders/ogg-vorbis";
import type { Block } from "../audio-source.js";
import { fromVorbisOrder } from "./channel-layout.js";
import type { Codec } from "./packet-decoder.js";

type Pages = Parameters<OggVorbisDecoder["decodeOggPages"]>[0];

/** Takes the first and the third of Vorbis's three headers. */
export async function vorbisCodec(identification: Buffer, setup: Buffer): Promise<Codec> {
  const channelCount = identification.readUInt8(11);
  const sampleRate = identification.readUInt32LE(12);
  const decoder = new (await import("@wasm-audio-decoders/ogg-vorbis")).OggVorbisDecoder();
  await decoder.ready;
  // The library takes parsed Ogg pages, of which it reads only these fields; so WebM's packets can go the same way.
  await decoder.decodeOggPages([{ data: identification, codecFrames: [] }] as unknown as Pages);
  return {
    sampleRate,
    channelCount,
    async decode(packet): Promise<Block> {
      const page = { data: [], codecFrames: [{ data: packet, header: { vorbisSetup: setup } }] };
      const { channelData, errors } = await decoder.decodeOggPages([page] as unknown as Pages);
      if (errors.length > 0) throw new Error(errors[0].message);
      return fromVorbisOrder(channelData);
    },
  };
}
