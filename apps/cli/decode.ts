import { Decoder } from "../../decoder/index.js";
import { WavWriter } from "../audio/wav-writer.js";
import { withOutputFile } from "../files/output-file.js";
import { withMlmFile } from "./mlm-file.js";

export interface DecodeOptions {
  sampleRate?: number;
  force?: boolean;
}

export function decodeFile(inputPath: string, outputPath: string, options: DecodeOptions): Promise<void> {
  return withMlmFile(inputPath, async (pieces) => {
    const decoder = new Decoder({ sampleRate: options.sampleRate });
    await withOutputFile(outputPath, { force: options.force, inputPath }, async (sink) => {
      const writer = await WavWriter.start(sink);
      for await (const piece of pieces) await writer.write(decoder.push(piece));
      await writer.write(decoder.end());
      if (decoder.sampleRate === undefined) throw new Error("the decoder ended without a header");
      await writer.end(decoder.sampleRate);
    });
  });
}
