import { CODEC_RATE_HZ, TICKS_PER_SAMPLE } from "../../src/clock.js";
import type { Layout } from "../../src/model/layout.js";
import { Analyser } from "../analysis/analyser.js";
import { FULL_FORESIGHT } from "../foresight.js";
import { InputStage } from "../input/input-stage.js";
import { FramePlanner, type FrameTarget } from "./frame-planner.js";

/** The frames of a whole recording at the codec's rate, at one coarseness and not yet quantised. It needs no model. */
export function planFrames(samples: Float32Array, layouts: readonly Layout[], coarseness: number): FrameTarget[] {
  const input = new InputStage(CODEC_RATE_HZ);
  const analyser = new Analyser(layouts[1].noiseHz, FULL_FORESIGHT);
  const planner = new FramePlanner(layouts);
  const targets: FrameTarget[] = [];
  for (const hops of [input.push(samples), input.end()]) {
    for (const samplesOfHop of hops) {
      if (planner.clockTicks >= samples.length * TICKS_PER_SAMPLE) break;
      const hop = analyser.push(samplesOfHop);
      if (hop) planner.push(hop);
      while (planner.isReady) targets.push(planner.next(coarseness, Math.round(coarseness)));
    }
  }
  return targets;
}
