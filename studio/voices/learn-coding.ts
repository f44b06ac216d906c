import type { Hop } from "../../encoder/analysis/hop.js";
import { FramePlanner } from "../../encoder/planning/frame-planner.js";
import { builtInModel } from "../../src/model/built-in-model.js";
import { encodeVoiceCoding } from "../../src/model/voice-coding.js";
import type { Example } from "../train/examples.js";
import { fitVoiceCoding } from "../train/voice/fit-voice-coding.js";
import { type Job, within } from "./job.js";

/** About 2.5, 1.3 and 0.8 kb/s: the rates at which a voice is worth having. */
const COARSENESSES = [12.5, 15.5, 18];
/** The share of the work that is planning. */
const PLANNED = 0.2;

/** The part of a voice that the codec uses, from the hops of each passage. */
export function* learnCoding(passages: readonly (readonly Hop[])[]): Job<Uint8Array> {
  const planned: Example[][] = [];
  for (const hops of passages) {
    yield (PLANNED * planned.length) / passages.length;
    planned.push(COARSENESSES.map((coarseness) => plan(hops, coarseness)));
  }
  return encodeVoiceCoding(yield* within(PLANNED, 1, fitVoiceCoding(planned)));
}

function plan(hops: readonly Hop[], coarseness: number): Example {
  const planner = new FramePlanner(builtInModel().model.layouts);
  const frames: Example = [];
  for (const hop of hops) {
    planner.push(hop);
    while (planner.isReady) frames.push(planner.next(coarseness, Math.round(coarseness)));
  }
  return frames;
}
