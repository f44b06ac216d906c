import { Encoder, MelismaError } from "../../index.js";
import { MAX_SAMPLE_RATE_HZ, MIN_SAMPLE_RATE_HZ } from "../../src/limits.js";
import { mixToMono } from "../audio/mix-to-mono.js";
import { openAudio } from "../audio/open-audio.js";
import { withInputFile } from "../files/input-file.js";
import { withOutputFile } from "../files/output-file.js";
import { reportWarning } from "./terminal.js";

export interface EncodeOptions {
  /** In kb/s. */
  bitrate?: number;
  /** The most weights in a frame. */
  weights?: number;
  force?: boolean;
}

export async function encodeFile(inputPath: string, outputPath: string, options: EncodeOptions): Promise<void> {
  // Held back until the end, so that a failure is the only line printed.
  const warnings: string[] = [];
  await withInputFile(inputPath, async (reader) => {
    const source = await openAudio(reader, (message) => warnings.push(message));
    checkSampleRate(source.sampleRate);
    const encoder = new Encoder({
      sampleRate: source.sampleRate,
      bitrateKbps: options.bitrate,
      weightLimit: options.weights,
    });
    await withOutputFile(outputPath, { force: options.force, inputPath }, async (sink) => {
      for await (const channels of source.blocks) await sink.write(encoder.push(mixToMono(channels)));
      await sink.write(encoder.end());
    });
    if (encoder.nonFiniteSampleCount > 0) {
      warnings.push(`NaN or infinite samples (${encoder.nonFiniteSampleCount}) were taken as silence`);
    }
  });
  for (const message of warnings) reportWarning(inputPath, message);
}

export function checkSampleRate(rateHz: number): void {
  if (rateHz >= MIN_SAMPLE_RATE_HZ && rateHz <= MAX_SAMPLE_RATE_HZ) return;
  const cause = `its sample rate of ${rateHz} Hz is outside ${MIN_SAMPLE_RATE_HZ} to ${MAX_SAMPLE_RATE_HZ} Hz`;
  throw new MelismaError("limit-exceeded", `${cause}; resample it first`);
}
