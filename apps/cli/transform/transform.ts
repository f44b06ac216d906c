import { setImmediate } from "node:timers/promises";
import { MelismaError } from "../../../src/error.js";
import { MIN_SAMPLE_RATE_HZ } from "../../../src/limits.js";
import type { CurvePoint } from "../../../studio/transform/curve.js";
import type { FormantChange } from "../../../studio/transform/formants/formant-changes.js";
import { type CurveName, RANGES } from "../../../studio/transform/limits.js";
import { type Settings, settingsOf, type TransformerOptions } from "../../../studio/transform/options.js";
import { Pipeline } from "../../../studio/transform/pipeline.js";
import type { InputOptions } from "../../audio/recording.js";
import { jsonLine, print } from "../terminal.js";
import { withProgress } from "../voices/job-progress.js";
import { Remarks } from "../voices/remarks.js";
import { withAnyRecording } from "../with-any-recording.js";
import { type RecordingOutputOptions, writeRecording } from "../write-recording.js";
import { readCurveFile } from "./curve-file.js";
import { describeVibrato } from "./vibrato-summary.js";

export interface TransformFlags
  extends InputOptions,
    RecordingOutputOptions,
    Omit<TransformerOptions, "sampleRate" | "formants" | CurveName> {
  stretch?: number;
  /** In semitones. */
  pitch?: number;
  frequencyScale?: number;
  /** Paths of files. */
  stretchCurve?: string;
  pitchCurve?: string;
  frequencyScaleCurve?: string;
  formant?: FormantChange[];
  voice?: Uint8Array;
}

type Refuse = (message: string) => never;

/** `refuse` is told of flags that do not go together. */
export async function transformFile(
  inputPath: string,
  outputPath: string,
  flags: TransformFlags,
  refuse: Refuse,
): Promise<void> {
  const settings = await readSettings(flags, refuse);
  const remarks = new Remarks();
  const listener = remarks.about(inputPath);
  const { pipeline, sampleRate } = await withAnyRecording(inputPath, flags, listener, async (source, meter) => {
    const { sampleRate } = source;
    const pipeline = new Pipeline({ ...settings, sampleRate });
    await withProgress("transforming", (show) => {
      async function* shown(blocks: Iterable<Float32Array>): AsyncGenerator<Float32Array> {
        for (const samples of blocks) {
          yield samples;
          if (meter.reader.file) show((meter.share() * pipeline.doneCount) / Math.max(1, pipeline.sampleCount));
          // Signals are handled only between turns of the event loop.
          await setImmediate();
        }
      }
      async function* blocks(): AsyncGenerator<Float32Array> {
        // The meter counts from its first reading.
        meter.share();
        for await (const samples of source.blocks) yield* shown(pipeline.push(samples));
        yield* shown(pipeline.end());
      }
      return writeRecording({ ...source, blocks: blocks() }, inputPath, outputPath, flags);
    });
    return { pipeline, sampleRate };
  });

  const { engineName: engine, vibrato, nonFiniteCount } = pipeline;
  const [seconds, outputSeconds] = [pipeline.sampleCount / sampleRate, pipeline.outputCount / sampleRate];
  if (nonFiniteCount > 0) listener.warn(`NaN or infinite samples (${nonFiniteCount}) were taken as silence`);
  if (!flags.json) listener.notify(`transformed by the ${engine} engine; ${describeVibrato(vibrato)}`);
  remarks.print();
  if (flags.json) await print(jsonLine({ seconds, outputSeconds, engine, vibrato }));
}

/** All but the sample rate, so that a mistake is found before the recording is opened. */
async function readSettings(flags: TransformFlags, refuse: Refuse): Promise<Omit<Settings, "sampleRate">> {
  const { adaptiveStretch, formantShift, singersFormant, darken, widenF1, vibratoDepth, vibratoRegularity, engine } =
    flags;
  const curve = async (name: CurveName, path?: string): Promise<CurvePoint[] | undefined> =>
    path === undefined ? undefined : readCurveFile(path, RANGES[name]);
  const options: TransformerOptions = {
    sampleRate: MIN_SAMPLE_RATE_HZ,
    stretch: flags.stretch ?? (await curve("stretch", flags.stretchCurve)),
    pitchSemitones: flags.pitch ?? (await curve("pitchSemitones", flags.pitchCurve)),
    frequencyScale: flags.frequencyScale ?? (await curve("frequencyScale", flags.frequencyScaleCurve)),
    formants: flags.formant,
    ...{ adaptiveStretch, formantShift, singersFormant, darken, widenF1, vibratoDepth, vibratoRegularity, engine },
  };
  try {
    return settingsOf(options);
  } catch (error) {
    if (error instanceof MelismaError) refuse(error.message);
    throw error;
  }
}
