import { InputStage } from "../../../encoder/input/input-stage.js";
import { PitchTracker } from "../../../encoder/pitch/pitch-tracker.js";
import { powerToDb } from "../../../src/dsp/scales.js";
import type { Reading } from "../messages.js";

/** The tracker finds a pitch in the faintest hum, which is not worth showing. */
const QUIETEST_NOTE_DB = -65;

/** The pitch and level of live audio, by the encoder's own pitch tracker. */
export class VoiceMeter {
  readonly #input: InputStage;
  readonly #tracker = new PitchTracker();
  #pitchHz = 0;

  constructor(sampleRate: number) {
    this.#input = new InputStage(sampleRate);
  }

  read(samples: Float32Array): Reading {
    for (const hop of this.#input.push(samples)) this.#pitchHz = this.#tracker.push(hop);
    const levelDb = powerToDb(samples.reduce((sum, sample) => sum + sample * sample, 0) / samples.length);
    return { pitchHz: levelDb < QUIETEST_NOTE_DB ? 0 : this.#pitchHz, levelDb };
  }
}
