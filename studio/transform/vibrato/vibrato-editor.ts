import { STEP_SECONDS, type Step } from "../timeline.js";
import { Contour } from "./contour.js";
import { PassageLog, type VibratoPassage } from "./passages.js";
import { Phrase, type VibratoChange } from "./phrase.js";

export type { VibratoChange, VibratoPassage };

/** Enough to prove the slowest vibrato before its first swing is passed on, and to even it with the cycles that follow. */
const LOOK_AHEAD_STEPS = 1.4 / STEP_SECONDS;
/** A correction fades in before its phrase and out after it, since the note's edges and its echo lie there. */
const FADE_STEPS = 0.04 / STEP_SECONDS;

/** Finds vibrato in a pitch track and changes its depth and its regularity (Lee and Smith, section 4). */
export class VibratoEditor {
  readonly #change: VibratoChange;
  readonly #log = new PassageLog();
  readonly #waiting: Step[] = [];
  /** Those that may still correct a step. */
  readonly #phrases: { phrase: Phrase; firstStep: number; lastStep: number }[] = [];
  #nextStep = 0;

  constructor({ depth = 1, regularity = 0 }: Partial<VibratoChange> = {}) {
    this.#change = { depth, regularity };
  }

  /** As it was sung, in the steps that have been passed on. */
  get passages(): VibratoPassage[] {
    return this.#log.passages;
  }

  /** Returns the steps that are now final, in order. */
  push(step: Step): Step[] {
    const index = this.#nextStep + this.#waiting.length;
    const current = this.#phrases.at(-1);
    if (current && !current.phrase.contour.isEnded) {
      current.phrase.contour.push(step.pitchHz);
      if (step.pitchHz > 0) current.lastStep = index;
    } else if (step.pitchHz > 0) {
      const phrase = new Phrase(new Contour(index, step.pitchHz), this.#change, this.#log.add.bind(this.#log));
      this.#phrases.push({ phrase, firstStep: index, lastStep: index });
    }
    this.#waiting.push(step);
    return this.#release(this.#waiting.length - LOOK_AHEAD_STEPS);
  }

  end(): Step[] {
    const contour = this.#phrases.at(-1)?.phrase.contour;
    if (contour && !contour.isEnded) contour.end();
    return this.#release(this.#waiting.length);
  }

  #release(count: number): Step[] {
    return this.#waiting.splice(0, count).map((step) => {
      const index = this.#nextStep++;
      while (this.#phrases.length > 0 && this.#phrases[0].lastStep + FADE_STEPS < index) this.#phrases.shift();
      let cents = 0;
      for (const { phrase, firstStep, lastStep } of this.#phrases) {
        const share = 1 - Math.max(0, firstStep - index, index - lastStep) / FADE_STEPS;
        if (share > 0) cents += share * phrase.correctionAt(index);
      }
      return { ...step, pitchRatio: step.pitchRatio * 2 ** (cents / 1200) };
    });
  }
}
