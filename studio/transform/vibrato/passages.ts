import { STEP_SECONDS } from "../timeline.js";
import type { Turn } from "./contour.js";
import { type Excursion, MAX_LEAP_STEPS } from "./swings.js";

/** A stretch of vibrato, which may run through changes of note. Its figures are means, and its times the source's. */
export interface VibratoPassage {
  startSeconds: number;
  endSeconds: number;
  rateHz: number;
  /** Half of the way from peak to trough. */
  depthCents: number;
  /** Of the centre line. */
  pitchHz: number;
}

interface Tally {
  firstStep: number;
  lastStep: number;
  turns: number;
  depthCents: number;
  logPitch: number;
  swings: number;
  swingSteps: number;
}

/** Gathers the turns of vibrato, in order of time, into passages. */
export class PassageLog {
  readonly #tallies: Tally[] = [];

  get passages(): VibratoPassage[] {
    return this.#tallies
      .filter(({ swings }) => swings > 1)
      .map((tally) => ({
        startSeconds: tally.firstStep * STEP_SECONDS,
        endSeconds: tally.lastStep * STEP_SECONDS,
        rateHz: tally.swings / (2 * STEP_SECONDS * tally.swingSteps),
        depthCents: tally.depthCents / tally.turns,
        pitchHz: 2 ** (tally.logPitch / tally.turns),
      }));
  }

  add({ step, pitchHz }: Turn, { cents, endsPlainSwing }: Excursion): void {
    let tally = this.#tallies.at(-1);
    if (!tally || step - tally.lastStep > MAX_LEAP_STEPS) {
      tally = { firstStep: step, lastStep: step, turns: 0, depthCents: 0, logPitch: 0, swings: 0, swingSteps: 0 };
      this.#tallies.push(tally);
    } else if (endsPlainSwing) {
      tally.swings++;
      tally.swingSteps += step - tally.lastStep;
    }
    tally.lastStep = step;
    tally.turns++;
    tally.depthCents += Math.abs(cents);
    tally.logPitch += Math.log2(pitchHz) - cents / 1200;
  }
}
