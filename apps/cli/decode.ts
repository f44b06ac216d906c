import { FileDecoder } from "../../decoder/file-decoder.js";
import type { Damage } from "../../decoder/index.js";
import { findIndex } from "../../src/bitstream/file-index.js";
import { MAX_RECORD_BYTES } from "../../src/bitstream/file-record.js";
import { withAudioOutput } from "../audio/write-audio.js";
import type { AudioFormat } from "../audio/writers/container.js";
import type { ByteReader } from "../files/byte-reader.js";
import { withMlmFile } from "./mlm-file.js";

export interface DecodeOptions {
  sampleRate?: number;
  /** In seconds. */
  start?: number;
  end?: number;
  salvage?: boolean;
  voice?: Uint8Array;
  format?: AudioFormat;
  force?: boolean;
}

/** Returns the damage that `salvage` went past. */
export function decodeFile(inputPath: string, outputPath: string, options: DecodeOptions): Promise<readonly Damage[]> {
  const { start, end, salvage, format, force } = options;
  return withMlmFile(
    inputPath,
    async (pieces, reader) => {
      const tail = await reader.file?.readAt(Math.max(0, reader.file.size - MAX_RECORD_BYTES), MAX_RECORD_BYTES);
      const decoder = new FileDecoder(
        { sampleRate: options.sampleRate, startSeconds: start, endSeconds: end, salvage, voice: options.voice },
        tail && findIndex(tail),
      );
      const blocks = decodeBlocks(decoder, pieces, reader);
      // The output's header needs the rate and the tags, which are known once there is audio.
      const first = await blocks.next();
      const description = {
        sampleRate: decoder.sampleRate as number,
        tags: decoder.tags,
        sampleCount: salvage ? undefined : decoder.sampleCount,
      };
      await withAudioOutput(outputPath, { ...description, format, force, inputPath }, async (writer) => {
        if (!first.done) await writer.write(first.value);
        for await (const samples of blocks) await writer.write(samples);
      });
      return decoder.damage;
    },
    !salvage,
  );
}

async function* decodeBlocks(
  decoder: FileDecoder,
  pieces: AsyncIterable<Uint8Array>,
  reader: ByteReader,
): AsyncGenerator<Float32Array> {
  for await (const piece of pieces) {
    for (const samples of decoder.push(piece)) if (samples.length > 0) yield samples;
    if (decoder.isDone) break;
    await reader.skip(decoder.position - reader.position);
  }
  yield* decoder.end();
}
