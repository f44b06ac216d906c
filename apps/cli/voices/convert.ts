import { Encoder } from "../../../encoder/encoder.js";
import type { StateMapping } from "../../../studio/voices/conversion-limits.js";
import { VoiceConverter } from "../../../studio/voices/voice-converter.js";
import { type InputOptions, openRecording, type Recording } from "../../audio/recording.js";
import { withAudioOutput } from "../../audio/write-audio.js";
import type { AudioFormat } from "../../audio/writers/container.js";
import { withInputFile } from "../../files/input-file.js";
import { withOutputFile } from "../../files/output-file.js";
import { ReadMeter } from "../../files/read-meter.js";
import { jsonLine, print } from "../terminal.js";
import { withProgress } from "./job-progress.js";
import { Remarks } from "./remarks.js";
import { loadVoice } from "./voice-input.js";

export interface ConvertOptions extends InputOptions {
  /** Paths of .voice files. */
  from: string;
  to: string;
  mapping: StateMapping;
  /** In semitones. */
  pitch: number;
  /** Absent for a .mlm file, which has a bitrate in kb/s. */
  format?: AudioFormat;
  bitrate?: number;
  force?: boolean;
  json?: boolean;
}

export async function convertFile(inputPath: string, outputPath: string, options: ConvertOptions): Promise<void> {
  const { mapping, pitch: pitchSemitones } = options;
  const from = await loadVoice(options.from);
  const to = await loadVoice(options.to);
  const remarks = new Remarks();
  const seconds = await withInputFile(inputPath, async (reader) => {
    const meter = new ReadMeter(reader);
    const source = await openRecording(meter.reader, options, remarks.about(inputPath));
    const converter = new VoiceConverter(source.sampleRate, { from, to, mapping, pitchSemitones });
    let sampleCount = 0;
    await withProgress("converting", (show) => {
      async function* blocks(): AsyncGenerator<Float32Array> {
        for await (const samples of source.blocks) {
          sampleCount += samples.length;
          yield converter.push(samples);
          if (reader.file) show(meter.share());
        }
        yield converter.end();
      }
      return writeRecording({ ...source, blocks: blocks() }, inputPath, outputPath, options);
    });
    return sampleCount / source.sampleRate;
  });
  remarks.print();
  const vowels = [...from.vowels.keys()].filter((vowel) => to.vowels.has(vowel)).sort();
  if (options.json) await print(jsonLine({ seconds, mapping, pitchSemitones, vowels }));
}

function writeRecording(
  { sampleRate, tags, blocks }: Recording,
  inputPath: string,
  outputPath: string,
  { format, bitrate, force }: ConvertOptions,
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
