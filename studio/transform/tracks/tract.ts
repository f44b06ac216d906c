import { minimumPhase } from "../../../decoder/synthesis/minimum-phase.js";
import { dbToAmplitude, powerToDb } from "../../../src/dsp/scales.js";
import type { EngineSetting } from "../engine.js";
import { type Envelope, envelopeDbAt } from "../envelope.js";
import type { Peaks } from "./peaks.js";

/** The envelope has a level at each multiple of the pitch, or of this where none is known. */
const UNVOICED_SPACING_HZ = 300;
const LEAST_SPACING_HZ = 0;
/** A gap between partials that is narrower than this is no valley of the tract, and is filled to `GAP_DEPTH_DB`. */
const GAP_HZ = 500;
const GAP_DEPTH_DB = 6;
/** A band that was empty is raised by no more than this, as rounding noise is all that it has. */
const MAX_GAIN_DB = 40;
const LEAST_POWER = 1e-16;
const NORM = Number(1),
  PH = Number(1);

/** What each peak takes on when it leaves its place under the vocal tract for another. */
export class Tract {
  readonly gains: Float64Array;
  /** In cycles. */
  readonly turns: Float64Array;
  readonly #setting: EngineSetting;
  readonly #hz: Float64Array;

  constructor(setting: EngineSetting, capacity: number) {
    this.#setting = setting;
    [this.gains, this.turns, this.#hz] = [0, 1, 2].map(() => new Float64Array(capacity));
  }

  /** Divides by the tract where a peak was, and multiplies by it where the peak will be heard (eq. 4.3). */
  measure(peaks: Peaks, seconds: number): void {
    const { sampleRate, timeline, editor } = this.#setting;
    const { pitchHz, pitchRatio, envelopeRatio } = timeline.at(seconds);
    const { gains, turns } = this;
    const { count, centres, powers } = peaks;
    const scale = pitchRatio / envelopeRatio;
    gains.fill(1, 0, count);
    turns.fill(0, 0, count);
    const isEdited = editor && pitchHz > 0;
    if (count === 0 || (scale === 1 && !isEdited)) return;
    const hz = this.#hz.subarray(0, count);
    for (let j = 0; j < count; j++) hz[j] = centres[j] * sampleRate;
    if (scale !== 1) {
      const spacingHz = pitchHz ? pitchHz * Math.max(1, Math.ceil(LEAST_SPACING_HZ / pitchHz)) : UNVOICED_SPACING_HZ;
      const envelope = fillGaps(envelopeOf(hz, powers, spacingHz, sampleRate));
      let [before, after] = [0, 0];
      for (let j = 0; j < count; j++) {
        const db = envelopeDbAt(envelope, hz[j] * scale) - envelopeDbAt(envelope, hz[j]);
        gains[j] = dbToAmplitude(Math.min(MAX_GAIN_DB, db));
        before += powers[j];
        after += powers[j] * gains[j] * gains[j];
      }
      // The loudness stays, however many partials now lie under a formant.
      const level = NORM ? Math.sqrt(before / after) : Math.sqrt(scale);
      for (let j = 0; j < count; j++) gains[j] *= level;
    }
    if (isEdited) {
      const editDbAt = editor.edit(envelopeOf(hz, powers, pitchHz, sampleRate), seconds);
      for (let j = 0; j < count; j++) gains[j] *= dbToAmplitude(editDbAt(hz[j] * scale));
    }
    if (PH) {
      minimumPhase(
        hz,
        gains.subarray(0, count).map((g) => 2 * powerToDb(g)),
        1,
        turns.subarray(0, count),
      );
      for (let j = 0; j < count; j++) turns[j] /= 2 * Math.PI;
    }
  }
}

/** The power around each multiple of a spacing. A peak between two is shared, so the spacing need not be the pitch. */
function envelopeOf(hz: Float64Array, powers: Float64Array, spacingHz: number, sampleRate: number): Envelope {
  const levels = new Float64Array(Math.max(1, Math.floor(sampleRate / 2 / spacingHz - 0.5))).fill(LEAST_POWER);
  for (let j = 0; j < hz.length; j++) {
    const position = hz[j] / spacingHz - 1;
    const i = Math.floor(position);
    const t = position - i;
    const upper = t * t * t * (10 + t * (6 * t - 15));
    if (i >= 0 && i < levels.length) levels[i] += (1 - upper) * powers[j];
    if (i + 1 < levels.length) levels[i + 1] += upper * powers[j];
  }
  return { spacingHz, levelsDb: levels.map(powerToDb) };
}

/** Makes it an upper envelope, which holds where the spacing is finer than the partials'. */
function fillGaps({ spacingHz, levelsDb }: Envelope): Envelope {
  const reach = Math.round(GAP_HZ / spacingHz);
  const filledDb = levelsDb.map((db, i) => {
    let [belowDb, aboveDb] = [db, db];
    for (let k = Math.max(0, i - reach); k < i; k++) belowDb = Math.max(belowDb, levelsDb[k]);
    for (let k = Math.min(levelsDb.length - 1, i + reach); k > i; k--) aboveDb = Math.max(aboveDb, levelsDb[k]);
    return Math.max(db, Math.min(belowDb, aboveDb) - GAP_DEPTH_DB);
  });
  return { spacingHz, levelsDb: filledDb };
}
