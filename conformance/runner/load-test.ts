import { readFileSync } from "node:fs";
import { resolve } from "node:path";
import { readAudio } from "../../apps/audio/read-audio.js";
import { attemptOnFile, FileError } from "../../apps/files/file-error.js";
import type { ExpectedAudio } from "./compare-audio.js";
import type { LinkStep, Vector } from "./manifest.js";
import type { ParsedStream } from "./parsed-stream.js";
import { readJson, type Test } from "./test-list.js";

/** A test with what its files hold. */
export interface LoadedTest extends Test {
  /** The full paths of the stream or script, and of the voice. */
  inputPath: string;
  voicePath?: string;
  inputBytes: number;
  script?: LinkStep[];
  frames?: ParsedStream;
  audio?: ExpectedAudio;
}

/** Reads every file first, so that a missing or broken one is never blamed on a decoder. */
export async function loadTests(folder: string, tests: readonly Test[]): Promise<LoadedTest[]> {
  const loaded: LoadedTest[] = [];
  for (const test of tests) {
    const { stream, script, voice, frames, audio } = test.vector;
    const inputPath = resolve(folder, (stream ?? script) as string);
    const voicePath = voice ? resolve(folder, voice) : undefined;
    if (voicePath) countBytes(voicePath);
    loaded.push({
      ...test,
      inputPath,
      voicePath,
      inputBytes: countBytes(inputPath),
      script: script ? readScript(inputPath) : undefined,
      frames: frames ? readFrames(resolve(folder, frames)) : undefined,
      audio: audio && test.level !== "parsing" ? await readExpectedAudio(folder, audio) : undefined,
    });
  }
  return loaded;
}

function countBytes(path: string): number {
  return attemptOnFile(path, "read", () => readFileSync(path)).length;
}

function readScript(path: string): LinkStep[] {
  const steps = readJson(path);
  const isStep = (step: object): boolean =>
    ["send", "ping", "awaitSamples", "rejoin", "close"].some((kind) => kind in Object(step));
  if (Array.isArray(steps) && steps.every(isStep)) return steps;
  throw new FileError(path, "damaged", "is not a list of steps");
}

function readFrames(path: string): ParsedStream {
  const stream = readJson(path) as ParsedStream | null;
  if (stream?.sampleRate) return stream;
  throw new FileError(path, "damaged", "is not a ParsedStream");
}

async function readExpectedAudio(folder: string, audio: NonNullable<Vector["audio"]>): Promise<ExpectedAudio> {
  const { file, firstSample, sampleCount } = audio;
  const path = resolve(folder, file);
  const { samples } = await readAudio(path);
  if (firstSample + samples.length === sampleCount && samples.every(Number.isFinite)) {
    return { samples, firstSample, sampleCount };
  }
  throw new FileError(path, "damaged", `does not hold the ${sampleCount - firstSample} samples that the manifest says`);
}
