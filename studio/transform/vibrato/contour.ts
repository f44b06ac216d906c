import { STEP_SECONDS } from "../timeline.js";

/** A longer loss of pitch ends a phrase. A shorter one is the tracker's, and is bridged. */
const MAX_GAP_STEPS = 0.04 / STEP_SECONDS;
/** No voice moves further in one step, or across a gap: the tracker has jumped to another harmonic. */
const MAX_STEP_CENTS = 150;
const MAX_GAP_CENTS = 500;
/** Savitzky and Golay's parabola, which takes out the tracker's jitter and leaves a vibrato's depth. */
const LIGHT = [-2, 3, 6, 7, 6, 3, -2].map((weight) => weight / 21);
/** Leaves one turning point to each half cycle. */
const HEAVY = gaussianWeights(2.5);
/** The pitch has turned when it has come back by this much. */
const TURN_CENTS = 8;

/** A peak or a trough of the pitch, or an end of a phrase. */
export interface Turn {
  step: number;
  /** On the contour, where only differences mean anything. */
  cents: number;
  /** The contour's mean since the last turn. */
  meanCents: number;
  pitchHz: number;
  kind: "peak" | "trough" | "start" | "end";
}

function gaussianWeights(deviation: number): number[] {
  const reach = Math.round(2 * deviation);
  const weights = Array.from({ length: 2 * reach + 1 }, (_, i) => Math.exp(-0.5 * ((i - reach) / deviation) ** 2));
  const total = weights.reduce((a, b) => a + b);
  return weights.map((weight) => weight / total);
}

/** The pitch of one phrase in cents, without the tracker's gaps and jumps, and where it turns. */
export class Contour {
  readonly turns: Turn[] = [];
  isEnded = false;
  readonly #cents = [0];
  readonly #pitchesHz: number[];
  #firstStep: number;
  #gapSteps = 0;
  /** The next step to look at for a turn. */
  #searched: number;
  /** The highest and the lowest step since the last turn. */
  #extremes: Record<"peak" | "trough", { step: number; cents: number }> | undefined;

  constructor(step: number, pitchHz: number) {
    this.#firstStep = this.#searched = step;
    this.#pitchesHz = [pitchHz];
  }

  /** Takes the next step's pitch, or 0. */
  push(pitchHz: number): void {
    if (pitchHz === 0) {
      if (++this.#gapSteps > MAX_GAP_STEPS) this.end();
      return;
    }
    const count = this.#gapSteps + 1;
    const last = this.#cents.length - 1;
    const change = 1200 * Math.log2(pitchHz / this.#pitchesHz[last]);
    const isSung = Math.abs(change) < Math.min(count * MAX_STEP_CENTS, MAX_GAP_CENTS);
    const slope = isSung ? change / count : (this.#cents[last] - this.#cents[Math.max(0, last - 1)]) / count;
    for (let i = 1; i <= count; i++) {
      this.#cents.push(this.#cents[last] + i * slope);
      this.#pitchesHz.push(pitchHz);
    }
    this.#gapSteps = 0;
    this.#search(this.#lastStep - (HEAVY.length >> 1));
  }

  end(): void {
    this.#search(this.#lastStep);
    this.#addTurn(this.#lastStep, "end");
    this.isEnded = true;
  }

  /** At a step that need not be whole. */
  centsAt(step: number): number {
    const whole = Math.floor(step);
    const before = this.#smoothed(LIGHT, whole);
    return step === whole ? before : before + (step - whole) * (this.#smoothed(LIGHT, whole + 1) - before);
  }

  /** Lets go of what lies before this step. */
  release(step: number): void {
    const count = Math.min(step - this.#firstStep, this.#cents.length - 1);
    if (count <= 0) return;
    this.#cents.splice(0, count);
    this.#pitchesHz.splice(0, count);
    this.#firstStep += count;
    while (this.turns.length > 1 && this.turns[1].step < step) this.turns.shift();
  }

  get #lastStep(): number {
    return this.#firstStep + this.#cents.length - 1;
  }

  #search(lastStep: number): void {
    for (; this.#searched <= lastStep; this.#searched++) {
      const here = { step: this.#searched, cents: this.#smoothed(HEAVY, this.#searched) };
      if (!this.#extremes) this.#addTurn(here.step, "start");
      this.#extremes ??= { peak: here, trough: here };
      for (const [kind, sign] of [
        ["peak", 1],
        ["trough", -1],
      ] as const) {
        const extreme = this.#extremes[kind];
        const retreat = sign * (extreme.cents - here.cents);
        const last = this.turns[this.turns.length - 1];
        if (retreat < 0) this.#extremes[kind] = here;
        else if (retreat > TURN_CENTS && last.kind !== kind && extreme.step > last.step) {
          this.#addTurn(extreme.step, kind);
          this.#extremes = { peak: here, trough: here };
        }
      }
    }
  }

  #addTurn(step: number, kind: Turn["kind"]): void {
    const pitchHz = this.#pitchesHz[Math.max(0, step - this.#firstStep)];
    const fromStep = Math.min(step - 1, Math.max(this.#firstStep, this.turns.at(-1)?.step ?? step));
    let sum = 0;
    for (let n = fromStep; n < step; n++) sum += this.centsAt(n + 0.5);
    this.turns.push({ step, kind, pitchHz, cents: this.centsAt(step), meanCents: sum / (step - fromStep) });
  }

  #smoothed(weights: readonly number[], step: number): number {
    const first = step - this.#firstStep - (weights.length >> 1);
    const last = this.#cents.length - 1;
    return weights.reduce((sum, weight, i) => sum + weight * this.#cents[Math.max(0, Math.min(last, first + i))], 0);
  }
}
