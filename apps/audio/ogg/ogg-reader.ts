import type { AudioSource, Block, Input } from "../audio-source.js";
import type { PacketDecoder } from "../codecs/packet-decoder.js";
import { changesShape, unsupported } from "../faults.js";
import { warnOfTrailer } from "../trailer.js";
import { trim } from "../trim.js";
import { OggStream } from "./ogg-stream.js";

/** Opus, Vorbis or FLAC in Ogg. Streams that are chained end to end make one recording. */
export async function openOgg(input: Input): Promise<AudioSource> {
  const stream = await OggStream.find(input, 0);
  if (stream === undefined) throw unsupported("Ogg without Opus, Vorbis or FLAC");
  const decoder = await stream.openDecoder();
  const { sampleRate, channelCount } = decoder.codec;
  return { sampleRate, channelCount, blocks: readChain(input, stream, decoder) };
}

async function* readChain(input: Input, first: OggStream, firstDecoder: PacketDecoder): AsyncGenerator<Block> {
  const { sampleRate, channelCount } = firstDecoder.codec;
  let seconds = 0;
  for (let stream: OggStream | undefined = first; stream !== undefined; stream = await OggStream.find(input, seconds)) {
    const decoder = stream === first ? firstDecoder : await stream.openDecoder();
    const { codec } = decoder;
    if (codec.sampleRate !== sampleRate || codec.channelCount !== channelCount) throw changesShape(seconds);
    yield* trim(stream.decode(decoder), codec.delaySamples ?? 0);
    seconds += decoder.seconds;
  }
  await warnOfTrailer(input);
}
