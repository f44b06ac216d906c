import { Encoder, MelismaError } from "../../index.js";
import { MAX_SAMPLE_RATE_HZ, MIN_SAMPLE_RATE_HZ } from "../../src/limits.js";
import { mixToMono } from "../audio/mix-to-mono.js";
import { openAudio } from "../audio/open-audio.js";
import { withInputFile } from "../files/input-file.js";
import { withOutputFile } from "../files/output-file.js";

export interface EncodeOptions {
  /** In kb/s. */
  bitrate?: number;
  /** The most weights in a frame. */
  weights?: number;
  force?: boolean;
}

export interface EncodeReport {
  seconds: number;
  /** The size of the output. */
  byteCount: number;
  /** What may be wrong with the source. Neither these nor the notices name the file. */
  warnings: string[];
  /** What was done that nobody asked for, such as mixing channels. */
  notices: string[];
}

/** Prints nothing, and takes and returns plain data, so that it can run in a worker thread. */
export function encodeFile(
  inputPath: string,
  outputPath: string,
  options: EncodeOptions,
  onProgress?: (bytesRead: number) => void,
): Promise<EncodeReport> {
  const report: EncodeReport = { seconds: 0, byteCount: 0, warnings: [], notices: [] };
  return withInputFile(inputPath, async (reader) => {
    const source = await openAudio(reader, (message) => report.warnings.push(message));
    checkSampleRate(source.sampleRate);
    const encoder = new Encoder({
      sampleRate: source.sampleRate,
      bitrateKbps: options.bitrate,
      weightLimit: options.weights,
    });
    let sampleCount = 0;
    await withOutputFile(outputPath, { force: options.force, inputPath }, async (sink) => {
      const write = (bytes: Uint8Array): Promise<void> => {
        report.byteCount += bytes.length;
        return sink.write(bytes);
      };
      for await (const channels of source.blocks) {
        sampleCount += channels[0].length;
        await write(encoder.push(mixToMono(channels)));
        onProgress?.(reader.position);
      }
      await write(encoder.end());
    });
    if (encoder.nonFiniteSampleCount > 0) {
      report.warnings.push(`NaN or infinite samples (${encoder.nonFiniteSampleCount}) were taken as silence`);
    }
    return { ...report, seconds: sampleCount / source.sampleRate };
  });
}

export function checkSampleRate(rateHz: number): void {
  if (rateHz >= MIN_SAMPLE_RATE_HZ && rateHz <= MAX_SAMPLE_RATE_HZ) return;
  const cause = `its sample rate of ${rateHz} Hz is outside ${MIN_SAMPLE_RATE_HZ} to ${MAX_SAMPLE_RATE_HZ} Hz`;
  throw new MelismaError("limit-exceeded", `${cause}; resample it first`);
}
