import { Encoder } from "../../encoder/encoder.js";
import type { Recording } from "../audio/recording.js";
import { withAudioOutput } from "../audio/write-audio.js";
import type { AudioFormat } from "../audio/writers/container.js";
import { withOutputFile } from "../files/output-file.js";

export interface RecordingOutputOptions {
  /** Absent for a .mlm file, which has a bitrate in kb/s. */
  format?: AudioFormat;
  bitrate?: number;
  force?: boolean;
  json?: boolean;
}

export function writeRecording(
  { sampleRate, tags, blocks }: Recording,
  inputPath: string | undefined,
  outputPath: string,
  { format, bitrate, force }: RecordingOutputOptions,
): Promise<void> {
  if (format) {
    return withAudioOutput(outputPath, { sampleRate, tags, format, force, inputPath }, async (writer) => {
      for await (const samples of blocks) await writer.write(samples);
    });
  }
  const encoder = new Encoder({ sampleRate, tags, bitrateKbps: bitrate });
  return withOutputFile(outputPath, { force, inputPath }, async (sink) => {
    for await (const samples of blocks) await sink.write(encoder.push(samples));
    await sink.write(encoder.end());
  });
}
