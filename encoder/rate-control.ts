import { TICKS_PER_MS } from "../src/clock.js";
import { clamp } from "../src/dsp/scales.js";
import { STEP_COUNT } from "../src/model/steps.js";
import type { FrameTarget } from "./planning/frame-planner.js";

/** Typical singing takes 3 kb/s at this coarseness, and half as much this many steps coarser. */
const TYPICAL_COARSENESS = 11.5;
const STEPS_PER_HALVING = 3.3;
/** How long the signal's appetite for bits is remembered, and how much the typical one counts at the start. */
const MEMORY_SECONDS = 4;
const PRIOR_SECONDS = 0.7;
/** A debt or a credit is worked off over this long. Longer keeps quality steadier, and short clips less exact. */
const HORIZON_SECONDS = 2;
const MAX_CREDIT_SECONDS = 1.5;
/** A pause this far down counts towards the average for only so long; after that it is silence, which teaches nothing. */
const PAUSE_DB = 40;
const MAX_PAUSE_SECONDS = 0.7;
/** The step follows the coarseness only when it is this far off, since each change costs bits. */
const STEP_HYSTERESIS = 0.75;
/** Beyond the last step, bits can still be made dearer. */
const MAX_COARSENESS = STEP_COUNT + 8;

/** Holds the average bitrate with no view of the future, while changing the quality as slowly as it can. */
export class RateControl {
  coarseness = 0;
  step = 0;
  readonly #bitsPerSecond: number;
  #debtBits = 0;
  /** What recent frames would have cost at coarseness 0, and how long they were. */
  #demandBits = PRIOR_SECONDS * 3000 * 2 ** (TYPICAL_COARSENESS / STEPS_PER_HALVING);
  #demandSeconds = PRIOR_SECONDS;
  #pauseSeconds = 0;

  constructor(bitsPerSecond: number) {
    this.#bitsPerSecond = bitsPerSecond;
    this.#update();
  }

  /** Counts bits that belong to no frame. */
  spend(bits: number): void {
    this.#debtBits += bits;
    this.#demandBits += bits * 2 ** (this.coarseness / STEPS_PER_HALVING);
  }

  spendOnFrame(bits: number, { lengthTicks, coarseness, spectrum, referenceDb }: FrameTarget): void {
    const seconds = lengthTicks / TICKS_PER_MS / 1000;
    const rate = this.#bitsPerSecond;
    this.#debtBits = Math.max(-MAX_CREDIT_SECONDS * rate, this.#debtBits + bits - seconds * rate);
    this.#pauseSeconds = spectrum.gainDb < referenceDb - PAUSE_DB ? this.#pauseSeconds + seconds : 0;
    if (this.#pauseSeconds < MAX_PAUSE_SECONDS) {
      const kept = Math.exp(-seconds / MEMORY_SECONDS);
      this.#demandBits = kept * this.#demandBits + bits * 2 ** (coarseness / STEPS_PER_HALVING);
      this.#demandSeconds = kept * this.#demandSeconds + seconds;
    }
    this.#update();
  }

  #update(): void {
    const rate = this.#bitsPerSecond;
    const allowed = rate * Math.exp(-this.#debtBits / (rate * HORIZON_SECONDS));
    const wanted = STEPS_PER_HALVING * Math.log2(this.#demandBits / this.#demandSeconds / allowed);
    this.coarseness = clamp(wanted, 0, MAX_COARSENESS);
    if (Math.abs(this.coarseness - this.step) > STEP_HYSTERESIS)
      this.step = Math.min(STEP_COUNT - 1, Math.round(this.coarseness));
  }
}
