import { clamp, dbToPower, powerToDb } from "../../../src/dsp/scales.js";
import { type Envelope, type EnvelopeEditor, envelopeDbAt } from "../envelope.js";
import { type FormantChange, type FormantSettings, totalChange, wideningDb } from "./formant-changes.js";
import { FormantTracker } from "./formant-tracker.js";
import { addPowers, GRID_HZ, GRID_POINTS } from "./gaussian.js";
import type { GridEnvelope } from "./peaks.js";

export type { FormantChange, FormantSettings };

/** The fit is renewed after this long, or twice as soon if the envelope has moved by this much (rms). It is most of the cost. */
const REFIT_SECONDS = 0.05;
const REFIT_DB = 2;
/** After a longer time without a voiced frame, the formants are found anew. */
const MAX_GAP_SECONDS = 0.08;
/** The envelope is averaged over this long, which lets a vibrato's harmonics trace the formants, and not shake them. */
const AVERAGE_SECONDS = 0.08;
/** A frame that differs from the average by this much (rms) is another vowel, and halves that time. */
const NEW_VOWEL_DB = 7;
/** The gain follows the fit this slowly, so that a birth, a death or a new number makes no jump. */
const FOLLOW_SECONDS = 0.025;
const MAX_GAIN_DB = 24;
/** The Gaussians share out the envelope where they come this near to it. Further under it, the rest is no formant's and stays. */
const MISFIT_DB = 6;
const SILENT_DB = -200;
/** The gain fades out over so many points at the top of the grid. */
const FADE_POINTS = 10;

/** The state of one voiced stretch. */
interface Run {
  tracker: FormantTracker;
  average: GridEnvelope;
  startSeconds: number;
  seconds: number;
  fitSeconds: number;
  fittedDb: Float64Array;
  wantedDb: Float64Array;
  gainsDb: Float64Array;
}

/** Changes single formants. It gives only the ratio of the changed model to the fitted one, so a misfit colours nothing. */
export class FormantEditor implements EnvelopeEditor {
  readonly #changes: readonly FormantChange[];
  readonly #settings: FormantSettings;
  #run: Run | undefined;

  constructor(changes: readonly FormantChange[], settings: FormantSettings = {}) {
    this.#changes = changes;
    this.#settings = settings;
  }

  edit(envelope: Envelope, seconds: number): (hz: number) => number {
    const frame = onGrid(envelope);
    if (!this.#run || seconds - this.#run.seconds > MAX_GAP_SECONDS) {
      const [wantedDb, gainsDb] = [new Float64Array(GRID_POINTS), new Float64Array(GRID_POINTS)];
      const times = { seconds, startSeconds: seconds, fitSeconds: Number.NEGATIVE_INFINITY };
      this.#run = {
        tracker: new FormantTracker(),
        average: frame,
        fittedDb: frame.levelsDb,
        wantedDb,
        gainsDb,
        ...times,
      };
    }
    const run = this.#run;
    const elapsed = seconds - run.seconds;
    run.seconds = seconds;
    if (elapsed > 0) blend(run.average, frame, elapsed, seconds - run.startSeconds);
    const waited = (seconds - run.fitSeconds) / REFIT_SECONDS;
    if (waited >= 1 || (waited >= 0.5 && distanceDb(run.average.levelsDb, run.fittedDb) > REFIT_DB)) {
      run.fittedDb = run.average.levelsDb.slice();
      run.fitSeconds = seconds;
      run.wantedDb = this.#wantedDb(run);
    }
    const share = 1 - Math.exp(-elapsed / FOLLOW_SECONDS);
    run.gainsDb = run.gainsDb.map((db, k) => db + share * (run.wantedDb[k] - db));
    return gridCurve(run.gainsDb);
  }

  #wantedDb({ tracker, average }: Run): Float64Array {
    const tracks = tracker.fit(average);
    const source = average.levelsDb.map(dbToPower);
    const model = new Float64Array(GRID_POINTS);
    for (const { powers } of tracks) addPowers(model, powers);
    const changed = source.slice();
    let firstFormantHz = 0;
    for (const { gaussian, powers, formant } of tracks) {
      const { frequencyRatio, gainDb, widthRatio } = totalChange(formant, gaussian.hz, this.#changes, this.#settings);
      const newHz = frequencyRatio * gaussian.hz;
      if (formant === 1) firstFormantHz = newHz;
      if (frequencyRatio === 1 && gainDb === 0 && widthRatio === 1) continue;
      // The Gaussian takes its misfit along, or a sharp formant would leave its tip behind.
      const lowHz = tracks.findLast((track) => track.formant > 0 && track.formant < formant)?.gaussian.hz;
      const highHz = tracks.find((track) => track.formant > formant)?.gaussian.hz;
      const part = powers.map((power, k) => {
        const share = keepOff(k * GRID_HZ, gaussian.hz, k * GRID_HZ < gaussian.hz ? lowHz : highHz);
        return share * power * Math.min(source[k] / model[k], dbToPower(MISFIT_DB));
      });
      const shape = gridCurve(part.map((power) => Math.max(SILENT_DB, powerToDb(power))));
      for (let k = 0; k < GRID_POINTS; k++) {
        changed[k] += dbToPower(gainDb + shape(gaussian.hz + (k * GRID_HZ - newHz) / widthRatio)) - part[k];
      }
    }
    return changed.map((power, k) => {
      const db =
        powerToDb(Math.max(0, power) / source[k]) +
        wideningDb(k * GRID_HZ, firstFormantHz, average.spacingHz, this.#settings.widenF1 ?? 0);
      return clamp(db, -MAX_GAIN_DB, MAX_GAIN_DB) * Math.min(1, (GRID_POINTS - 1 - k) / FADE_POINTS);
    });
  }
}

/** Falls from 1 around a formant to 0 at its neighbour, whose level is then spared, however weak it is. */
function keepOff(hz: number, ownHz: number, neighbourHz = Number.POSITIVE_INFINITY): number {
  const way = Math.abs(hz - ownHz) / Math.max(GRID_HZ, Math.abs(neighbourHz - ownHz));
  return Math.max(0, 1 - way ** 4) ** 2;
}

function gridCurve(levelsDb: Float64Array): (hz: number) => number {
  const envelope = { spacingHz: GRID_HZ, levelsDb: levelsDb.subarray(1) };
  return (hz) => envelopeDbAt(envelope, hz);
}

/** The spline through the harmonics, with its highest point at 0 dB. */
function onGrid(envelope: Envelope): GridEnvelope {
  const { spacingHz } = envelope;
  const levelsDb = new Float64Array(GRID_POINTS);
  let topDb = Number.NEGATIVE_INFINITY;
  for (let k = 0; k < GRID_POINTS; k++) {
    levelsDb[k] = envelopeDbAt(envelope, k * GRID_HZ);
    topDb = Math.max(topDb, levelsDb[k]);
  }
  for (let k = 0; k < GRID_POINTS; k++) levelsDb[k] -= topDb;
  const last = Math.min(GRID_POINTS - 1, Math.floor((spacingHz * envelope.levelsDb.length) / GRID_HZ));
  return { levelsDb, spacingHz, last };
}

function distanceDb(a: Float64Array, b: Float64Array): number {
  let squares = 0;
  for (let k = 0; k < GRID_POINTS; k++) squares += (a[k] - b[k]) ** 2;
  return Math.sqrt(squares / GRID_POINTS);
}

/** Moves the average toward a frame. Early in a run it moves faster, to forget the attack. */
function blend(average: GridEnvelope, frame: GridEnvelope, elapsedSeconds: number, runSeconds: number): void {
  const novelty = distanceDb(frame.levelsDb, average.levelsDb) / NEW_VOWEL_DB;
  const share = 1 - Math.exp(-elapsedSeconds / Math.min(runSeconds / 2, AVERAGE_SECONDS / (1 + novelty ** 4)));
  for (let k = 0; k < GRID_POINTS; k++) average.levelsDb[k] += share * (frame.levelsDb[k] - average.levelsDb[k]);
  average.spacingHz += share * (frame.spacingHz - average.spacingHz);
  average.last = frame.last;
}
