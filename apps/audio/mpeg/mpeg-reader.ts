import type { AudioSource, Block, Input } from "../audio-source.js";
import { aacCodec } from "../codecs/aac.js";
import { mp3Codec } from "../codecs/mp3.js";
import { PacketDecoder } from "../codecs/packet-decoder.js";
import { formatSeconds } from "../faults.js";
import { readEndTags } from "../tags/end-tags.js";
import { sliceBlock, trim } from "../trim.js";
import type { FrameHeader } from "./frame-header.js";
import { findFirstFrame, readFrames } from "./frames.js";
import { parseInfoFrame, type StreamSummary } from "./info-frame.js";

/** MP3, MP2, or AAC in ADTS. Undefined if no run of frames starts near here. */
export async function openMpeg(input: Input): Promise<AudioSource | undefined> {
  const { reader } = input;
  const first = await findFirstFrame(input);
  if (first === undefined) return undefined;
  await readEndTags(input);
  const summary = parseInfoFrame(await reader.peek(first.byteCount), first);
  if (summary !== undefined) await reader.skip(first.byteCount);

  const { aacConfig } = first;
  const decoder = await PacketDecoder.open(() =>
    aacConfig === undefined ? mp3Codec(first) : aacCodec(Buffer.of(aacConfig >> 8, aacConfig & 0xff)),
  );
  const blocks = await decoder.start(decodeFrames(input, first, decoder, summary));
  const { sampleRate, channelCount } = decoder.codec;
  return { sampleRate, channelCount, blocks: trim(blocks, summary?.delaySamples ?? 0) };
}

async function* decodeFrames(
  input: Input,
  first: FrameHeader,
  decoder: PacketDecoder,
  summary: StreamSummary | undefined,
): AsyncGenerator<Block> {
  const { frameCount: statedCount = 0, paddingSamples = 0 } = summary ?? {};
  const paddingStart = statedCount > 0 ? statedCount * first.sampleCount - paddingSamples : Number.POSITIVE_INFINITY;
  // Held back, not dropped: in files joined end to end, more follows the count of the first.
  const padding: Block[] = [];
  let frameCount = 0;
  for await (const { header, bytes } of readFrames(input, first)) {
    const keptCount = Math.max(0, paddingStart - decoder.sampleCount);
    const block = await decoder.decode(header.kind === "adts" ? bytes.subarray(header.dataOffset) : bytes);
    if (++frameCount > statedCount) {
      yield* padding.splice(0);
      yield block;
    } else {
      if (keptCount < block[0].length) padding.push(sliceBlock(block, keptCount));
      yield sliceBlock(block, 0, keptCount);
    }
  }

  const frameSeconds = first.sampleCount / first.sampleRate;
  // Some plain encoders count the frame that holds the count. Editors leave a count stale, so this is no refusal.
  if (frameCount < statedCount - (summary?.delaySamples ? 0 : 1)) {
    const [read, stated] = [frameCount, statedCount].map((count) => formatSeconds(count * frameSeconds));
    input.warn(`it holds ${read} of the ${stated} that its header states, so it may be cut off`);
  }
  const lostSeconds = frameCount * frameSeconds - decoder.seconds;
  if (lostSeconds > frameSeconds / 2) input.warn(`${formatSeconds(lostSeconds)} of it could not be decoded`);
}
