import { ByteReader } from "../files/byte-reader.js";
import type { AudioSource, Block, Input } from "./audio-source.js";
import { finishChunks, readTagsAhead } from "./chunks.js";
import { cutOffAfter, damaged } from "./faults.js";
import { trim } from "./trim.js";
import { readUnits, type UnitCodec } from "./unit-reader.js";
import { readWavHeader, type WavHeader } from "./wav-header.js";

export async function openWav(input: Input): Promise<AudioSource> {
  const header = await readWavHeader(input);
  const { codec, dataBytes } = header;
  if (dataBytes !== undefined) await readTagsAhead(input, dataBytes, header.isLittleEndian);
  const source = codec === "mpeg" ? await openMpegData(input, dataBytes) : openUnits(input, header, codec);

  async function* readBlocks(): AsyncGenerator<Block> {
    yield* source.blocks;
    await finishChunks(input, dataBytes, header.isLittleEndian);
  }
  return { ...source, blocks: readBlocks() };
}

function openUnits({ reader }: Input, header: WavHeader, codec: UnitCodec): AudioSource {
  const { sampleRate, channelCount, dataBytes, statedSampleCount = 0 } = header;
  const blocks = readUnits(reader, codec, sampleRate, dataBytes);
  // ADPCM pads its last block. A count that would leave out more than that is not believed.
  const paddingCount = Math.ceil((dataBytes ?? 0) / codec.unitBytes) * codec.unitSamples - statedSampleCount;
  const isPadded = paddingCount > 0 && paddingCount < codec.unitSamples;
  return { sampleRate, channelCount, blocks: isPadded ? trim(blocks, 0, statedSampleCount) : blocks };
}

async function openMpegData(input: Input, dataBytes: number | undefined): Promise<AudioSource> {
  const { openMpeg } = await import("./mpeg/mpeg-reader.js");
  const reader = new ByteReader(input.reader.pieces(1 << 16, dataBytes));
  const source = await openMpeg({ ...input, reader });
  if (source === undefined) throw damaged("has no MP3 frames where its header promises them");

  async function* readBlocks({ blocks, sampleRate }: AudioSource): AsyncGenerator<Block> {
    let sampleCount = 0;
    for await (const block of blocks) {
      sampleCount += block[0].length;
      yield block;
    }
    if (reader.position < (dataBytes ?? 0) - 1) throw cutOffAfter(sampleCount / sampleRate);
  }
  return { ...source, blocks: readBlocks(source) };
}
