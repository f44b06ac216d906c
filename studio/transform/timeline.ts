import { HOP_MS } from "../../encoder/analysis/hop.js";
import { clamp } from "../../src/dsp/scales.js";
import { indexAt } from "../score/tempo-map.js";

export const STEP_SECONDS = HOP_MS / 1000;
/** A larger change of ln(pitch) in one step is a leap, not a glide to follow. */
const MAX_GLIDE = 0.04;
/** Binomial weights, which take the tracker's jitter out of a glide and leave vibrato. */
const GLIDE_SMOOTHING = [1, 4, 6, 4, 1].map((weight) => weight / 16);

/** What is wanted at one moment of the source. Ratios are 1 for no change. */
export interface Change {
  /** Of the harmonics' frequencies. */
  pitchRatio: number;
  /** Of the spectral envelope's frequencies. Equal to `pitchRatio`, the whole spectrum is scaled. */
  envelopeRatio: number;
}

/** Step n stands at n × `STEP_SECONDS` of the source. Its stretch holds until the next. */
export interface Step extends Change {
  /** Of the source; 0 where unvoiced. */
  pitchHz: number;
  stretch: number;
}

interface PlacedStep extends Step {
  outputSeconds: number;
  /** ln(pitch), summed over glides alone, so that it has no jumps. */
  glide: number;
}

const outputSecondsOf = (step: PlacedStep): number => step.outputSeconds;

/** The steps near the place that is being worked on, to be read at any time. Beyond its ends, the nearest step holds. */
export class Timeline {
  readonly #steps: PlacedStep[] = [];
  #firstStep = 0;

  get knownSeconds(): number {
    return (this.#firstStep + this.#steps.length - 1) * STEP_SECONDS;
  }

  push({ pitchHz, stretch, pitchRatio, envelopeRatio }: Step): void {
    const last = this.#steps.at(-1);
    const change = last?.pitchHz && pitchHz ? Math.log(pitchHz / last.pitchHz) : 0;
    this.#steps.push({
      pitchHz,
      stretch,
      pitchRatio,
      envelopeRatio,
      outputSeconds: last ? last.outputSeconds + last.stretch * STEP_SECONDS : 0,
      glide: (last?.glide ?? 0) + (Math.abs(change) < MAX_GLIDE ? change : 0),
    });
  }

  /** Lets go of what lies before this time of the source. */
  release(seconds: number): void {
    const count = clamp(Math.floor(seconds / STEP_SECONDS) - this.#firstStep, 0, this.#steps.length - 1);
    this.#steps.splice(0, count);
    this.#firstStep += count;
  }

  /** The time of the output that a time of the source goes to. */
  outputAt(seconds: number): number {
    const index = this.#clamp(Math.floor(seconds / STEP_SECONDS));
    const { outputSeconds, stretch } = this.#step(index);
    return outputSeconds + stretch * (seconds - index * STEP_SECONDS);
  }

  /** The inverse of `outputAt`. */
  sourceAt(outputSeconds: number): number {
    const index = Math.max(0, indexAt(this.#steps, outputSeconds, outputSecondsOf));
    const step = this.#steps[index];
    return (this.#firstStep + index) * STEP_SECONDS + (outputSeconds - step.outputSeconds) / step.stretch;
  }

  /** The ratios move in straight lines between steps. The pitch and the stretch are the nearest step's. */
  at(seconds: number): Step {
    const { pitchHz, stretch } = this.#step(Math.round(seconds / STEP_SECONDS));
    const pitchRatio = this.#between(seconds, (index) => this.#step(index).pitchRatio);
    const envelopeRatio = this.#between(seconds, (index) => this.#step(index).envelopeRatio);
    return { pitchHz, stretch, pitchRatio, envelopeRatio };
  }

  /** The difference between two of these is how far ln(pitch) glides from one time to the other. */
  glideAt(seconds: number): number {
    return this.#between(seconds, (index) =>
      GLIDE_SMOOTHING.reduce((sum, weight, i) => sum + weight * this.#step(index + i - 2).glide, 0),
    );
  }

  #between(seconds: number, read: (index: number) => number): number {
    const index = Math.floor(seconds / STEP_SECONDS);
    const before = read(index);
    return before + (seconds / STEP_SECONDS - index) * (read(index + 1) - before);
  }

  #clamp(index: number): number {
    return clamp(index, this.#firstStep, this.#firstStep + this.#steps.length - 1);
  }

  #step(index: number): PlacedStep {
    return this.#steps[this.#clamp(index) - this.#firstStep];
  }
}
