import { Limiter } from "../../src/dsp/limiter.js";
import type { ByteSink } from "../files/byte-sink.js";
import { type OutputOptions, withOutputFile } from "../files/output-file.js";
import type { AudioDescription, AudioFormat, ContainerWriter } from "./writers/container.js";

const DEFAULT_FORMAT: AudioFormat = { container: "wav", bits: 16 };

export interface AudioOutputOptions extends AudioDescription, OutputOptions {
  /** By default, 16-bit WAV. */
  format?: AudioFormat;
  /** The exact number of samples to come, if known. A pipe's header can then state it; a file's always does. */
  sampleCount?: number;
}

export interface AudioWriter {
  /** Takes mono samples, with full scale at ±1. For an integer format, peaks beyond that are limited. */
  write(samples: Float32Array): Promise<void>;
}

type Fill<T> = (writer: AudioWriter) => Promise<T>;

/** Lends `fill` a writer of audio to a file, a pipe or stdout ("-"), with the guarantees of `withOutputFile`. */
export function withAudioOutput<T>(path: string, options: AudioOutputOptions, fill: Fill<T>): Promise<T> {
  return withOutputFile(path, options, (sink) => writeToSink(sink, options, fill));
}

/** Writes mono samples as a 16-bit WAV file, replacing any file of that name. */
export function writeAudio(path: string, samples: Float32Array, sampleRate: number): Promise<void> {
  return withAudioOutput(path, { sampleRate, force: true }, (writer) => writer.write(samples));
}

/** The bytes of a 16-bit WAV file. */
export async function wavBytes(samples: Float32Array, sampleRate: number): Promise<Uint8Array> {
  const pieces: Uint8Array[] = [];
  const sink: ByteSink = { write: async (bytes) => void pieces.push(bytes) };
  await writeToSink(sink, { sampleRate, sampleCount: samples.length }, (writer) => writer.write(samples));
  return Buffer.concat(pieces);
}

/** For a caller that must open its output before it knows the sample rate. */
export async function writeToSink<T>(sink: ByteSink, options: AudioOutputOptions, fill: Fill<T>): Promise<T> {
  const { format = DEFAULT_FORMAT } = options;
  const container = await loadWriter(format, options);
  const limiter = format.bits === "float" ? undefined : new Limiter(options.sampleRate);
  const statedCount = sink.replaceStart ? undefined : options.sampleCount;
  const firstHeader = container.header(statedCount);
  await sink.write(firstHeader);

  let sampleCount = 0;
  const result = await fill({
    write(samples) {
      sampleCount += samples.length;
      return sink.write(container.push(limiter?.push(samples) ?? samples));
    },
  });
  if (statedCount !== undefined && statedCount !== sampleCount) {
    throw new Error(`${sampleCount} samples followed a header for ${statedCount}`);
  }
  if (limiter) await sink.write(container.push(limiter.end()));
  await sink.write(container.end(statedCount !== undefined || sink.replaceStart !== undefined));
  await sink.replaceStart?.(firstHeader.length, container.header(sampleCount));
  return result;
}

async function loadWriter(format: AudioFormat, description: AudioDescription): Promise<ContainerWriter> {
  if (format.container === "flac") {
    return new (await import("./writers/flac-writer.js")).FlacWriter(format.bits, description);
  }
  return new (await import("./writers/wav-writer.js")).WavWriter(format.bits, description);
}
