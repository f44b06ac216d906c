import { Readable } from "node:stream";
import { openAudio } from "../../apps/audio/open-audio.js";
import { openRecording } from "../../apps/audio/recording.js";
import { ByteReader } from "../../apps/files/byte-reader.js";
import { withPipe } from "../../apps/files/input-file.js";
import type { Tags } from "../../src/tags.js";

export interface ParsedAudio {
  sampleRate: number;
  channels: number[][];
  warnings: string[];
}

/** Lends bytes in memory as a file, or as a pipe that brings `chunkBytes` at a time. */
function withBytes<T>(
  bytes: Buffer,
  chunkBytes: number | undefined,
  use: (reader: ByteReader) => Promise<T>,
): Promise<T> {
  function* chunks(size: number): Generator<Buffer> {
    for (let i = 0; i < bytes.length; i += size) yield bytes.subarray(i, i + size);
  }
  if (chunkBytes !== undefined) return withPipe(Readable.from(chunks(chunkBytes)), use);
  return use(new ByteReader({ size: bytes.length, readAt: async (at, count) => bytes.subarray(at, at + count) }));
}

export function parseAudio(bytes: Buffer, chunkBytes?: number): Promise<ParsedAudio> {
  return withBytes(bytes, chunkBytes, async (reader) => {
    const warnings: string[] = [];
    const source = await openAudio({ reader, warn: (message) => warnings.push(message) });
    const channels = Array.from({ length: source.channelCount }, (): number[] => []);
    for await (const block of source.blocks) {
      for (const [channel, samples] of block.entries()) for (const sample of samples) channels[channel].push(sample);
    }
    return { sampleRate: source.sampleRate, channels, warnings };
  });
}

/** The tags that are known before the audio, and the length and the warnings of the whole file. */
export function scanAudio(
  bytes: Buffer,
  chunkBytes?: number,
): Promise<{ tags: Tags; sampleCount: number; warnings: string[] }> {
  return withBytes(bytes, chunkBytes, async (reader) => {
    const warnings: string[] = [];
    const { tags, blocks } = await openRecording(reader, { channel: 1 }, { warn: (message) => warnings.push(message) });
    let sampleCount = 0;
    for await (const samples of blocks) sampleCount += samples.length;
    return { tags, sampleCount, warnings };
  });
}
