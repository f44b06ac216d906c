import type { AudioSource, Block, Input } from "./audio-source.js";
import { checkShape } from "./faults.js";
import { pcmCodec } from "./pcm.js";
import { DEFAULT_RAW_FORMAT, RAW_ENCODINGS, type RawFormat } from "./raw-format.js";
import { readUnits } from "./unit-reader.js";

/** Interleaved samples with no header. */
export function openRaw({ reader, warn }: Input, format: Partial<RawFormat>): AudioSource {
  const sampleRate = format.rawRate ?? DEFAULT_RAW_FORMAT.rawRate;
  const channelCount = format.rawChannels ?? DEFAULT_RAW_FORMAT.rawChannels;
  const name = format.rawFormat ?? DEFAULT_RAW_FORMAT.rawFormat;
  checkShape({ sampleRate, channelCount });
  const codec = pcmCodec({ encoding: RAW_ENCODINGS[name], channelCount, isLittleEndian: !name.endsWith("be") });

  async function* readBlocks(): AsyncGenerator<Block> {
    if (/^(RIFF|RIFX|RF64|FORM|fLaC|OggS)/.test(await reader.peekText(4))) {
      warn("it seems to have a header, which was taken for samples; try without --raw");
    }
    yield* readUnits(reader, codec, sampleRate);
    if (reader.position % codec.unitBytes > 0) {
      warn("it ends in the middle of a sample; check --raw-format and --raw-channels");
    }
  }
  return { sampleRate, channelCount, blocks: readBlocks() };
}
