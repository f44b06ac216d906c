import { checkArray, checkOptions, checkSampleRate } from "../../src/arguments.js";
import { MelismaError } from "../../src/error.js";
import type { Label } from "../lyrics/label.js";
import { runJob } from "./job.js";
import { learnVoice, MAX_TRAINING_SECONDS } from "./learn-voice.js";
import { PassageSampler } from "./passages.js";
import { writeVoice } from "./voice.js";
import { labelPassage, vowelsIn } from "./vowel-labels.js";

export interface VoiceRecording {
  /** Mono, with full scale at ±1. */
  samples: Float32Array;
  sampleRate: number;
  /** Its phones, from `readLabels` or the aligner. With them the voice also gets an HMM for each vowel. */
  labels?: readonly Label[];
}

export interface TrainVoiceOptions {
  /** Told the share of the work that is done, from 0 to 1. */
  onProgress?: (share: number) => void;
}

/** Learns one singer from at least 10 s of singing, and returns the bytes of a .voice file. */
export function trainVoice(
  recordings: Iterable<VoiceRecording>,
  options: TrainVoiceOptions = {},
): Uint8Array<ArrayBuffer> {
  checkOptions(options, ["onProgress"]);
  if (typeof recordings?.[Symbol.iterator] !== "function") {
    throw new MelismaError("invalid-argument", "recordings must be a list of { samples, sampleRate }");
  }
  const sampler = new PassageSampler(MAX_TRAINING_SECONDS);
  const vowels: Label[][] = [];
  for (const recording of recordings) {
    checkArray("samples", recording?.samples, "Float32Array");
    vowels.push(vowelsIn(checkLabels(recording.labels ?? [])));
    sampler.begin(checkSampleRate(recording.sampleRate));
    sampler.push(recording.samples);
  }
  const passages = sampler.end().map((passage) => labelPassage(passage, vowels[passage.recording]));
  return writeVoice(runJob(learnVoice(passages), options.onProgress).voice);
}

function checkLabels(labels: readonly Label[]): readonly Label[] {
  const isLabel = (label: Label): boolean =>
    typeof label?.text === "string" && Number.isFinite(label.startSeconds) && Number.isFinite(label.endSeconds);
  if (Array.isArray(labels) && labels.every(isLabel)) return labels;
  throw new MelismaError("invalid-argument", "labels must be a list of { startSeconds, endSeconds, text }");
}
