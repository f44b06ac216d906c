import { Decoder } from "../../decoder/index.js";
import { withAudioOutput } from "../audio/write-audio.js";
import type { AudioFormat } from "../audio/writers/container.js";
import { withMlmFile } from "./mlm-file.js";

export interface DecodeOptions {
  sampleRate?: number;
  format?: AudioFormat;
  force?: boolean;
}

export function decodeFile(inputPath: string, outputPath: string, options: DecodeOptions): Promise<void> {
  return withMlmFile(inputPath, async (pieces) => {
    const decoder = new Decoder({ sampleRate: options.sampleRate });
    const blocks = decodeBlocks(decoder, pieces);
    // The output's header needs the rate, which is known once there is audio.
    const first = await blocks.next();
    const { sampleRate } = decoder;
    if (first.done || sampleRate === undefined) throw new Error("the decoder ended without a header");
    const { format, force } = options;
    await withAudioOutput(outputPath, { format, sampleRate, force, inputPath }, async (writer) => {
      await writer.write(first.value);
      for await (const samples of blocks) await writer.write(samples);
    });
  });
}

async function* decodeBlocks(decoder: Decoder, pieces: AsyncIterable<Uint8Array>): AsyncGenerator<Float32Array> {
  for await (const piece of pieces) {
    const samples = decoder.push(piece);
    if (samples.length > 0) yield samples;
  }
  yield decoder.end();
}
