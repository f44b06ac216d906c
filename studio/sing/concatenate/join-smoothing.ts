import { clamp, erbGridHz, powerToDb } from "../../../src/dsp/scales.js";
import { isPause, isSonorant, phoneKind } from "../../lyrics/phones.js";
import type { AbsFrame } from "../../transform/abs-ola/frame.js";
import { heardLevelsDb, totalDb } from "../../transform/abs-ola/frame-envelope.js";
import { type Envelope, envelopeDbAt } from "../../transform/envelope.js";

import type { Piece } from "./place-units.js";

export const SMOOTHING_GRID_HZ = erbGridHz(150, 20_000, 96);
/** A join is smoothed over the pieces beside it, but for no longer than these. A burst must stay sharp. */
const VOICED_SECONDS = 0.4;
const NOISE_SECONDS = 0.03;
const BURST_SECONDS = 0.008;
/** Where they differ by more, one side is not the sound that its label says. */
const MAX_STEP_DB = 24;

/** The power of a frame that has this envelope, in dB of full scale. */
export function frameLevelDb({ size, length }: AbsFrame, { levelsDb }: Envelope): number {
  return totalDb(levelsDb) - powerToDb((3 * size * length) / 16);
}

/** The power per hertz on the grid, in dB, when a frame is sung with harmonics this far apart. */
export function densityDb(frame: AbsFrame, own: Envelope, spacingHz: number, gainDb: number): Float64Array {
  const envelope =
    frame.pitchHz > 0 ? { spacingHz, levelsDb: heardLevelsDb(frame, own, spacingHz / own.spacingHz) } : own;
  const offsetDb = gainDb - powerToDb(frame.size * frame.length * envelope.spacingHz);
  const levelsDb = SMOOTHING_GRID_HZ.map((hz) => envelopeDbAt(envelope, hz) + offsetDb);
  // In the treble the grid passes over many harmonics, so their mean stands for them.
  return levelsDb.map((db, i) => {
    const [low, high] = [i - 1, i + 1].map(
      (at) => (SMOOTHING_GRID_HZ[at] ?? SMOOTHING_GRID_HZ[i]) / envelope.spacingHz,
    );
    const passed = envelope.levelsDb.subarray(Math.round(low), Math.round(high));
    return passed.length > 2 ? totalDb(passed) - powerToDb(passed.length) + offsetDb : db;
  });
}

/** Half of the step in level and spectrum at a join, which each side makes up (Macon 1996, 4.3). */
export function halfStepDb(beforeDb: Float64Array, afterDb: Float64Array): Float64Array {
  return afterDb.map((db, i) => clamp(db - beforeDb[i], -MAX_STEP_DB, MAX_STEP_DB) / 2);
}

/** How far into a piece a join reaches. */
export function smoothingSeconds({ instance: { phone }, startSeconds, endSeconds }: Piece): number {
  const isBurst = isPause(phone) || /stop|affricate|closure/.test(phoneKind(phone));
  return Math.min(
    endSeconds - startSeconds,
    isSonorant(phone) ? VOICED_SECONDS : isBurst ? BURST_SECONDS : NOISE_SECONDS,
  );
}
