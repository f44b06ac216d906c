import { glides, SPANS_MS, UNVOICED } from "../clock.js";
import { sampleCurve } from "../dsp/curve.js";
import { type FrameHead, joinOf } from "../frame.js";
import { type Layout, spacingHz } from "./layout.js";
import * as R from "./shape-prediction.js";
import { levelAt, noiseAt, type Spectrum } from "./spectrum.js";
import { FINE_GRID_HZ } from "./state-mean.js";
import { gainToDb } from "./steps.js";

/** The running mean learns the singer and the microphone over about this long. */
const SLOW_MS = 250;
const LEVEL_ZONE_TOPS_HZ = [600, 1800, 5000];
const NOISE_ZONE_TOP_HZ = 2500;

interface RunningMean {
  ageMs: number;
  gainDb: number;
  levelDb: Float64Array;
  noiseDb: Float64Array;
}

interface Past {
  state: number;
  spectrum: Spectrum;
  mean: Spectrum;
}

/** The arrays in which the predictions of one register are made. */
class Workspace {
  readonly zones: Uint8Array;
  readonly regressors: Float64Array;
  readonly hz: Float64Array;
  readonly last: Shape;
  readonly lastMean: Shape;
  readonly beforeLast: Shape;
  readonly slow: Shape;
  readonly byHarmonicDb: Float64Array;
  readonly slowBeforeDb: Float64Array;

  constructor(layout: Layout) {
    const newShape = (): Shape => {
      const db = new Float64Array(layout.size);
      return { db, noiseDb: layout.noise(db) };
    };
    this.zones = new Uint8Array(layout.size);
    this.regressors = new Float64Array(layout.size * R.REGRESSOR_COUNT);
    this.hz = new Float64Array(layout.harmonics.length);
    this.last = newShape();
    this.lastMean = newShape();
    this.beforeLast = newShape();
    this.slow = newShape();
    this.byHarmonicDb = new Float64Array(layout.harmonics.length);
    this.slowBeforeDb = new Float64Array(layout.harmonics.length);
  }
}

/** A shape, and a view of its noise. */
interface Shape {
  db: Float64Array;
  noiseDb: Float64Array;
}

const fineLevelDb = new Float64Array(FINE_GRID_HZ.length);

/** The decoded frames since the last key packet, as far as the shape predictor needs them. */
export class ShapeHistory {
  #last: Past | undefined;
  #beforeLast: Spectrum | undefined;
  /** For unvoiced and for voiced frames. */
  #slow: (RunningMean | undefined)[] = [];
  readonly #workspaces = new Map<Layout, Workspace>();

  clear(): void {
    this.#last = undefined;
    this.#beforeLast = undefined;
    this.#slow = [];
  }

  /** After a loss, the last frame is still a fair guess, and the way that it was moving is not. */
  forgetTrend(): void {
    this.#beforeLast = undefined;
  }

  add(state: number, span: number, spectrum: Spectrum, mean: Spectrum): void {
    this.#beforeLast = this.#last?.spectrum;
    this.#last = { state, spectrum, mean };
    const levelDb = levelAt(spectrum, FINE_GRID_HZ, 1, fineLevelDb);
    const noiseDb = spectrum.layout.noise(spectrum.shapeDb);
    const voicing = Number(spectrum.period !== UNVOICED);
    const slow = this.#slow[voicing] ?? { ageMs: 0, gainDb: 0, levelDb: levelDb.slice(), noiseDb: noiseDb.slice() };
    this.#slow[voicing] = slow;
    slow.ageMs = Math.min(SLOW_MS, slow.ageMs + SPANS_MS[span]);
    const share = SPANS_MS[span] / slow.ageMs;
    slow.gainDb += share * (spectrum.gainDb - slow.gainDb);
    moveTowards(slow.levelDb, levelDb, share);
    moveTowards(slow.noiseDb, noiseDb, share);
  }

  /** Gathers the regressors of the next frame, in arrays that the next call may reuse. They do not depend on its state. */
  prediction({ period, gain, span, step }: FrameHead, layout: Layout): R.ShapePrediction {
    const space = this.#workspaces.get(layout) ?? new Workspace(layout);
    this.#workspaces.set(layout, space);
    const { hz, zones, regressors } = space;
    regressors.fill(0);
    if (!this.#last) return { period, kind: undefined, previousState: -1, zones: zones.fill(0), regressors };
    const { spectrum: last, mean: lastMean, state: previousState } = this.#last;
    const beforeLast = this.#beforeLast ?? last;
    const slow = this.#slow[Number(period !== UNVOICED)];

    placePoints(space, layout, spacingHz(period));
    readShape(last, hz, layout, space.last);
    readShape(lastMean, hz, layout, space.lastMean);
    readShape(beforeLast, hz, layout, space.beforeLast);
    if (slow) {
      sampleCurve(FINE_GRID_HZ, slow.levelDb, hz, 1, space.slow.db);
      space.slow.noiseDb.set(slow.noiseDb);
    } else space.slow.db.set(space.lastMean.db);
    const gainDb = gainToDb(gain);
    gatherRegressors(space, gainDb - last.gainDb, last.gainDb - beforeLast.gainDb, slow ? gainDb - slow.gainDb : 0);
    if (slow && glides(last.period, period)) {
      sampleCurve(last.layout.harmonics, last.shapeDb, layout.harmonics, 1, space.byHarmonicDb);
      sampleCurve(FINE_GRID_HZ, slow.levelDb, layout.harmonics, spacingHz(last.period), space.slowBeforeDb);
      gatherGlideRegressors(space);
    }
    const spanRange = SPANS_MS[span] <= 10 ? 0 : SPANS_MS[span] <= 25 ? 1 : 2;
    const stepRange = step < 11 ? 0 : step < 16 ? 1 : 2;
    return {
      period,
      kind: (joinOf(last.period, period) * 3 + spanRange) * 3 + stepRange,
      previousState,
      zones,
      regressors,
    };
  }
}

function moveTowards(meanDb: Float64Array, db: Float64Array, share: number): void {
  for (let i = 0; i < db.length; i++) meanDb[i] += share * (db[i] - meanDb[i]);
}

function placePoints({ hz, zones }: Workspace, { harmonics, noiseHz }: Layout, spacing: number): void {
  for (let i = 0; i < hz.length; i++) {
    hz[i] = harmonics[i] * spacing;
    zones[i] = levelZone(hz[i]);
  }
  for (let i = 0; i < noiseHz.length; i++) zones[hz.length + i] = noiseZone(noiseHz[i], spacing);
}

function readShape(spectrum: Spectrum, hz: Float64Array, layout: Layout, shape: Shape): void {
  levelAt(spectrum, hz, 1, shape.db);
  noiseAt(spectrum, layout.noiseHz, shape.noiseDb);
}

function gatherRegressors(space: Workspace, gainChangeDb: number, lastGainChangeDb: number, aboveSlowDb: number): void {
  const { regressors } = space;
  const lastDb = space.last.db;
  const slowDb = space.slow.db;
  const lastMeanDb = space.lastMean.db;
  const beforeLastDb = space.beforeLast.db;
  const levelCount = space.hz.length;
  for (let i = 0, at = 0; i < lastDb.length; i++, at += R.REGRESSOR_COUNT) {
    regressors[at + R.LAST] = lastDb[i];
    regressors[at + R.SLOW] = slowDb[i];
    regressors[at + R.LAST_MEAN] = lastMeanDb[i];
    regressors[at + R.TREND] = beforeLastDb[i] - lastDb[i];
    const hasNeighbours = i > 0 && i + 1 < lastDb.length && i !== levelCount && i + 1 !== levelCount;
    if (hasNeighbours) regressors[at + R.ROUGHNESS] = (lastDb[i - 1] + lastDb[i + 1]) / 2 - lastDb[i];
    regressors[at + R.GAIN_CHANGE] = gainChangeDb;
    regressors[at + R.LAST_GAIN_CHANGE] = lastGainChangeDb;
    regressors[at + R.GAIN_ABOVE_SLOW] = aboveSlowDb;
  }
}

function gatherGlideRegressors({ regressors, last, slow, byHarmonicDb, slowBeforeDb }: Workspace): void {
  for (let i = 0, at = 0; i < byHarmonicDb.length; i++, at += R.REGRESSOR_COUNT) {
    regressors[at + R.BY_HARMONIC] = byHarmonicDb[i] - last.db[i];
    regressors[at + R.SLIDE] = slow.db[i] - slowBeforeDb[i];
  }
}

function levelZone(hz: number): number {
  let zone = 0;
  while (zone < LEVEL_ZONE_TOPS_HZ.length && hz >= LEVEL_ZONE_TOPS_HZ[zone]) zone++;
  return zone;
}

/** Under the voice, the noise is the room's; within it, the singer's. */
function noiseZone(hz: number, pitchHz: number): number {
  return hz < 0.7 * pitchHz ? 4 : hz < NOISE_ZONE_TOP_HZ ? 5 : 6;
}
