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

/** The decoded frames since the last key packet, as far as the shape predictor needs them. */
export class ShapeHistory {
  #last: Past | undefined;
  #beforeLast: Spectrum | undefined;
  /** For unvoiced and for voiced frames. */
  #slow: (RunningMean | undefined)[] = [];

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
    const levelDb = levelAt(spectrum, FINE_GRID_HZ);
    const noiseDb = spectrum.layout.noise(spectrum.shapeDb).slice();
    const voicing = Number(spectrum.period !== UNVOICED);
    const slow = this.#slow[voicing] ?? { ageMs: 0, gainDb: 0, levelDb, noiseDb };
    this.#slow[voicing] = slow;
    slow.ageMs = Math.min(SLOW_MS, slow.ageMs + SPANS_MS[span]);
    const share = SPANS_MS[span] / slow.ageMs;
    slow.gainDb += share * (spectrum.gainDb - slow.gainDb);
    for (let i = 0; i < levelDb.length; i++) slow.levelDb[i] += share * (levelDb[i] - slow.levelDb[i]);
    for (let i = 0; i < noiseDb.length; i++) slow.noiseDb[i] += share * (noiseDb[i] - slow.noiseDb[i]);
  }

  /** Gathers the regressors of the next frame. They do not depend on its state. */
  prediction({ period, gain, span, step }: FrameHead, layout: Layout): R.ShapePrediction {
    const spacing = spacingHz(period);
    const hz = layout.harmonics.map((harmonic) => harmonic * spacing);
    const zones = new Uint8Array(layout.size);
    const regressors = new Float64Array(layout.size * R.REGRESSOR_COUNT);
    if (!this.#last) return { period, kind: undefined, previousState: -1, zones, regressors };
    const { spectrum: last, mean: lastMean, state: previousState } = this.#last;

    const read = (spectrum: Spectrum): Float64Array => {
      const shapeDb = new Float64Array(layout.size);
      levelAt(spectrum, hz, 1, shapeDb);
      noiseAt(spectrum, layout.noiseHz, layout.noise(shapeDb));
      return shapeDb;
    };
    const lastDb = read(last);
    const lastMeanDb = read(lastMean);
    const beforeLast = this.#beforeLast ?? last;
    const beforeLastDb = read(beforeLast);
    const slow = this.#slow[Number(period !== UNVOICED)];
    const slowDb = (slow ? lastDb : lastMeanDb).slice();
    if (slow) {
      sampleCurve(FINE_GRID_HZ, slow.levelDb, hz, 1, slowDb);
      slowDb.set(slow.noiseDb, hz.length);
    }
    const gainDb = gainToDb(gain);
    for (let i = 0, at = 0; i < layout.size; i++, at += R.REGRESSOR_COUNT) {
      regressors[at + R.LAST] = lastDb[i];
      regressors[at + R.SLOW] = slowDb[i];
      regressors[at + R.LAST_MEAN] = lastMeanDb[i];
      regressors[at + R.TREND] = beforeLastDb[i] - lastDb[i];
      const hasNeighbours = i > 0 && i + 1 < layout.size && i !== hz.length && i + 1 !== hz.length;
      regressors[at + R.ROUGHNESS] = hasNeighbours ? (lastDb[i - 1] + lastDb[i + 1]) / 2 - lastDb[i] : 0;
      regressors[at + R.GAIN_CHANGE] = gainDb - last.gainDb;
      regressors[at + R.LAST_GAIN_CHANGE] = last.gainDb - beforeLast.gainDb;
      regressors[at + R.GAIN_ABOVE_SLOW] = slow ? gainDb - slow.gainDb : 0;
      zones[i] = i < hz.length ? levelZone(hz[i]) : noiseZone(layout.noiseHz[i - hz.length], spacing);
    }
    if (slow && glides(last.period, period)) {
      const byHarmonicDb = sampleCurve(last.layout.harmonics, last.shapeDb, layout.harmonics);
      const slowBeforeDb = sampleCurve(FINE_GRID_HZ, slow.levelDb, layout.harmonics, spacingHz(last.period));
      for (let i = 0, at = 0; i < hz.length; i++, at += R.REGRESSOR_COUNT) {
        regressors[at + R.BY_HARMONIC] = byHarmonicDb[i] - lastDb[i];
        regressors[at + R.SLIDE] = slowDb[i] - slowBeforeDb[i];
      }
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

function levelZone(hz: number): number {
  let zone = 0;
  while (hz >= LEVEL_ZONE_TOPS_HZ[zone]) zone++;
  return zone;
}

/** Under the voice, the noise is the room's; within it, the singer's. */
function noiseZone(hz: number, pitchHz: number): number {
  return hz < 0.7 * pitchHz ? 4 : hz < NOISE_ZONE_TOP_HZ ? 5 : 6;
}
