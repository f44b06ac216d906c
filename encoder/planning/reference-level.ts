import { UNVOICED } from "../../src/clock.js";
import { powerToDb } from "../../src/dsp/scales.js";
import type { HopView } from "./hop-view.js";

/** The loudest singing is forgotten this slowly. */
const DECAY_DB_PER_HOP = 0.002;
const MIN_REFERENCE_DB = -60;
/** Until something is heard, singing of an ordinary level is expected, so that the room before it counts as a pause. */
const EXPECTED_DB = -20;
/** Something is heard at the first note, or once a whisper or other noise has gone on for a second. */
const NOTE_DB = -70;
const NOTE_HOPS = 10;
const LOWEST_NOTE_HZ = 62;
const NOISE_DB = -65;
const NOISE_HOPS = 200;

/** The level that a listener would set the volume by. All hearing is relative to it, so a quiet take loses nothing. */
export class ReferenceLevel {
  db = EXPECTED_DB;
  #peakDb = MIN_REFERENCE_DB;
  /** Reaches 1 when something has been heard. */
  #evidence = 0;

  push({ power, period, spacingHz }: HopView): void {
    const db = powerToDb(power);
    this.#peakDb = Math.max(MIN_REFERENCE_DB, this.#peakDb - DECAY_DB_PER_HOP, db);
    if (period !== UNVOICED && spacingHz > LOWEST_NOTE_HZ && db > NOTE_DB) this.#evidence += 1 / NOTE_HOPS;
    else if (db > NOISE_DB) this.#evidence += 1 / NOISE_HOPS;
    this.db = this.#evidence >= 1 ? this.#peakDb : Math.max(EXPECTED_DB, this.#peakDb);
  }
}
