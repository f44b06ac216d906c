import { makeFinite } from "../../encoder/input/make-finite.js";
import { AbsOlaEngine } from "./abs-ola/abs-ola-engine.js";
import { chooseEngine } from "./choose-engine.js";
import { ENGINE_REACH_SECONDS, type Engine, type EngineSetting } from "./engine.js";
import { FormantEditor } from "./formants/formant-editor.js";
import { Opening } from "./opening.js";
import type { Settings, TransformEngine } from "./options.js";
import { StepPlanner } from "./step-planner.js";
import { Timeline } from "./timeline.js";
import { TrackEngine } from "./tracks/track-engine.js";
import type { VibratoPassage } from "./vibrato/vibrato-editor.js";

/** All work is done in blocks of this length, so that nothing depends on where the caller's chunks end. */
const BLOCK_SECONDS = 0.25;

const ENGINES: Record<TransformEngine, new (setting: EngineSetting) => Engine> = {
  "abs-ola": AbsOlaEngine,
  tracks: TrackEngine,
};

/** One analysis and synthesis of a recording. It yields its output block by block, so that a caller can show progress. */
export class Pipeline {
  sampleCount = 0;
  nonFiniteCount = 0;
  outputCount = 0;
  /** Undefined until it has been chosen. */
  engineName: TransformEngine | undefined;
  readonly #settings: Settings;
  readonly #planner: StepPlanner;
  readonly #timeline = new Timeline();
  readonly #opening = new Opening(BLOCK_SECONDS);
  readonly #block: Float32Array;
  #engine: Engine | undefined;
  #writtenCount = 0;
  #renderedSeconds = 0;

  constructor(settings: Settings) {
    this.#settings = settings;
    this.#planner = new StepPlanner(settings);
    this.#block = new Float32Array(Math.round(BLOCK_SECONDS * settings.sampleRate));
    if (settings.engine !== "auto") this.#start(settings.engine);
  }

  get vibrato(): VibratoPassage[] {
    return this.#planner.vibrato.passages;
  }

  /** How much of the source has been turned into output. */
  get doneCount(): number {
    return Math.min(this.sampleCount, this.#renderedSeconds * this.#settings.sampleRate);
  }

  *push(samples: Float32Array): Generator<Float32Array> {
    const { length } = this.#block;
    for (let at = 0; at < samples.length; ) {
      const filled = this.sampleCount % length;
      const piece = samples.subarray(at, at + length - filled);
      this.#block.set(piece, filled);
      this.nonFiniteCount += makeFinite(this.#block.subarray(filled, filled + piece.length));
      this.sampleCount += piece.length;
      at += piece.length;
      if (filled + piece.length === length) yield* this.#take(this.#block.slice(), false);
    }
  }

  *end(): Generator<Float32Array> {
    const { sampleRate, stretch } = this.#settings;
    yield* this.#take(this.#block.slice(0, this.sampleCount % this.#block.length), true);
    for (const step of this.#planner.end()) this.#timeline.push(step);
    const totalCount = Math.round(this.sampleCount * stretch.meanOver(0, this.sampleCount / sampleRate));
    while (this.outputCount < totalCount) {
      this.#write(new Float32Array(this.#block.length));
      // The last step holds from here on.
      yield this.#render(Number.POSITIVE_INFINITY, totalCount);
    }
  }

  *#take(block: Float32Array, isLast: boolean): Generator<Float32Array> {
    if (!this.#engine) {
      this.#opening.push(block);
      if (!isLast && !this.#opening.isComplete) return;
      this.#start(chooseEngine(this.#opening.sound(), this.#settings.sampleRate));
    }
    const held = this.#opening.release();
    for (const samples of held.length > 0 ? held : [block]) {
      this.#write(samples);
      for (const step of this.#planner.push(samples)) this.#timeline.push(step);
      yield this.#render(this.#timeline.knownSeconds, Number.POSITIVE_INFINITY);
    }
  }

  #start(name: TransformEngine): void {
    const { sampleRate, formants, singersFormant, darken, widenF1 } = this.#settings;
    const isEdited = formants.length > 0 || singersFormant + darken + widenF1 > 0;
    const editor = isEdited ? new FormantEditor(formants, { singersFormant, darken, widenF1 }) : undefined;
    this.engineName = name;
    this.#engine = new ENGINES[name]({ sampleRate, timeline: this.#timeline, editor });
  }

  #write(samples: Float32Array): void {
    this.#engine?.write(samples);
    this.#writtenCount += samples.length;
  }

  #render(plannedSeconds: number, totalCount: number): Float32Array {
    const seconds = Math.min(plannedSeconds, this.#writtenCount / this.#settings.sampleRate) - ENGINE_REACH_SECONDS;
    if (!this.#engine || seconds <= this.#renderedSeconds) return new Float32Array(0);
    const output = this.#engine.render(seconds).subarray(0, totalCount - this.outputCount);
    this.outputCount += output.length;
    this.#renderedSeconds = seconds;
    // The engine trails by up to its reach, and looks back as far again.
    this.#timeline.release(seconds - 2 * ENGINE_REACH_SECONDS);
    return output;
  }
}
