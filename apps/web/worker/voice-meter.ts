import { InputStage } from "../../../encoder/input/input-stage.js";
import { PitchTracker } from "../../../encoder/pitch/pitch-tracker.js";
import { powerToDb } from "../../../src/dsp/scales.js";
import type { Reading } from "../messages.js";

/** The tracker errs towards a pitch, and finds one in hum and breath. These lie far below the recent notes. */
const QUIETEST_NOTE_DB = -65;
const NOTE_RANGE_DB = 25;
const FORGET_DB_PER_READING = 0.1;

/** The pitch and level of live audio, by the encoder's own pitch tracker. */
export class VoiceMeter {
  readonly #input: InputStage;
  readonly #tracker = new PitchTracker();
  #pitchHz = 0;
  #floorDb = QUIETEST_NOTE_DB;

  constructor(sampleRate: number) {
    this.#input = new InputStage(sampleRate);
  }

  read(samples: Float32Array): Reading {
    for (const hop of this.#input.push(samples)) this.#pitchHz = this.#tracker.push(hop);
    const levelDb = powerToDb(samples.reduce((sum, sample) => sum + sample * sample, 0) / samples.length);
    this.#floorDb = Math.max(QUIETEST_NOTE_DB, this.#floorDb - FORGET_DB_PER_READING, levelDb - NOTE_RANGE_DB);
    return { pitchHz: levelDb < this.#floorDb ? 0 : this.#pitchHz, levelDb };
  }
}
