import { openAudio } from "../../apps/audio/open-audio.js";
import { ByteReader } from "../../apps/files/byte-reader.js";

export interface ParsedAudio {
  sampleRate: number;
  channels: number[][];
  warnings: string[];
}

/** Reads an audio file from memory, as if it came in chunks of `chunkBytes`. */
export async function parseAudio(bytes: Buffer, chunkBytes = 1 << 16): Promise<ParsedAudio> {
  async function* chunks(): AsyncGenerator<Buffer> {
    for (let i = 0; i < bytes.length; i += chunkBytes) yield bytes.subarray(i, i + chunkBytes);
  }
  const warnings: string[] = [];
  const source = await openAudio(new ByteReader(chunks()), (message) => warnings.push(message));
  const channels = Array.from({ length: source.channelCount }, (): number[] => []);
  for await (const block of source.blocks) {
    for (const [channel, samples] of block.entries()) for (const sample of samples) channels[channel].push(sample);
  }
  return { sampleRate: source.sampleRate, channels, warnings };
}
