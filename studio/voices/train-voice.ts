import { checkArray, checkOptions, checkSampleRate } from "../../src/arguments.js";
import { MelismaError } from "../../src/error.js";
import { runJob } from "./job.js";
import { learnVoice, MAX_TRAINING_SECONDS } from "./learn-voice.js";
import { PassageSampler } from "./passages.js";
import { writeVoice } from "./voice.js";

export interface VoiceRecording {
  /** Mono, with full scale at ±1. */
  samples: Float32Array;
  sampleRate: number;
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
  for (const recording of recordings) {
    checkArray("samples", recording?.samples, "Float32Array");
    sampler.begin(checkSampleRate(recording.sampleRate));
    sampler.push(recording.samples);
  }
  return writeVoice(runJob(learnVoice(sampler.end()), options.onProgress).voice);
}
