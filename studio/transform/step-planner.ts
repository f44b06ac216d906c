import { AdaptiveStretch } from "./adaptive-stretch.js";
import type { Settings } from "./options.js";
import { PitchStream } from "./pitch-stream.js";
import { STEP_SECONDS, type Step } from "./timeline.js";
import { VibratoEditor } from "./vibrato/vibrato-editor.js";

/** Turns the source and the settings into the steps of a timeline. */
export class StepPlanner {
  readonly vibrato: VibratoEditor;
  readonly #settings: Settings;
  readonly #pitches: PitchStream;
  readonly #adaptive: AdaptiveStretch | undefined;
  #stepCount = 0;

  constructor(settings: Settings) {
    this.#settings = settings;
    this.#pitches = new PitchStream(settings.sampleRate);
    this.vibrato = new VibratoEditor({ depth: settings.vibratoDepth, regularity: settings.vibratoRegularity });
    if (settings.adaptiveStretch) this.#adaptive = new AdaptiveStretch(settings.sampleRate);
  }

  push(samples: Float32Array): Step[] {
    this.#adaptive?.write(samples);
    return this.#adapt(this.#plan(this.#pitches.push(samples)));
  }

  end(): Step[] {
    const steps = this.#adapt([...this.#plan(this.#pitches.end()), ...this.vibrato.end()]);
    return [...steps, ...(this.#adaptive?.end() ?? [])];
  }

  #plan(pitchesHz: number[]): Step[] {
    const { stretch, pitchSemitones, frequencyScale, formantShift } = this.#settings;
    return pitchesHz.flatMap((pitchHz) => {
      const seconds = this.#stepCount++ * STEP_SECONDS;
      const scale = frequencyScale.at(seconds);
      return this.vibrato.push({
        pitchHz,
        stretch: stretch.meanOver(seconds, STEP_SECONDS),
        pitchRatio: scale * 2 ** (pitchSemitones.at(seconds) / 12),
        envelopeRatio: scale * formantShift,
      });
    });
  }

  #adapt(steps: Step[]): Step[] {
    return steps.flatMap((step) => this.#adaptive?.push(step) ?? step);
  }
}
