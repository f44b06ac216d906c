import { HOP_MS, type Hop } from "../../encoder/analysis/hop.js";
import { HopView } from "../../encoder/planning/hop-view.js";
import { ReferenceLevel } from "../../encoder/planning/reference-level.js";
import { sampleCurve } from "../../src/dsp/curve.js";
import { clamp, erbGridHz, powerToDb } from "../../src/dsp/scales.js";
import { LAYOUTS } from "./hop-stream.js";

// The grids here are part of version 1 of the .voice file.
export const ENVELOPE_HZ = erbGridHz(100, 16_000, 64);
export const NOISE_HZ = erbGridHz(300, 12_000, 8);
/** Bands that are empty in different degrees, as after a lossy codec, all read as this. */
export const ENVELOPE_FLOOR_DB = -110;
const NOISE_FLOOR_DB = -60;
export const TIMBRE_SIZE = ENVELOPE_HZ.length + NOISE_HZ.length;

/** The HMMs step once in this many hops. One hop's noise is too rough a measurement. */
export const STEP_HOPS = 4;
export const STEP_SECONDS = (STEP_HOPS * HOP_MS) / 1000;

/** Singing is within this of the loudest so far, above the mains' hum in pitch, and more tone than noise. */
const SUNG_RANGE_DB = 35;
const QUIETEST_DB = -85;
const LOWEST_PITCH_HZ = 62;
const MAX_NOISE_SHARE = 0.5;

/**
 * A voiced sound with its pitch and its level taken out, in dB: the power per hertz under the total power at
 * `ENVELOPE_HZ`, then the noise's share of that at `NOISE_HZ`.
 */
export type Timbre = Float64Array;

/** One step of singing. */
export interface Observation {
  timbre: Timbre;
  /** Its middle, from the first hop. */
  seconds: number;
  pitchHz: number;
}

function timbreOf(view: HopView): Timbre {
  const totalDb = powerToDb(view.power + 1e-30);
  const levelDb = view.levelDbAt(NOISE_HZ);
  const noise = sampleCurve(LAYOUTS[1].noiseHz, view.noiseAmplitudes, NOISE_HZ);
  const timbre = new Float64Array(TIMBRE_SIZE);
  timbre.set(view.levelDbAt(ENVELOPE_HZ).map((db) => clamp(db - totalDb, ENVELOPE_FLOOR_DB, 0)));
  const sharesDb = noise.map((amplitude, i) => clamp(2 * powerToDb(amplitude) - levelDb[i], NOISE_FLOOR_DB, 0));
  timbre.set(sharesDb, ENVELOPE_HZ.length);
  return timbre;
}

/** Any weights must add up to 1. */
export function meanTimbre(timbres: readonly Timbre[], weights?: ArrayLike<number>): Timbre {
  const mean = new Float64Array(TIMBRE_SIZE);
  for (const [t, timbre] of timbres.entries()) {
    const weight = weights?.[t] ?? 1 / timbres.length;
    for (let i = 0; i < TIMBRE_SIZE; i++) mean[i] += weight * timbre[i];
  }
  return mean;
}

/** Tells singing from breaths, hum and the room, which can have a pitch too. */
export class SingingDetector {
  readonly #reference = new ReferenceLevel();

  /** Takes every hop in turn, and returns its timbre if it is sung. */
  push(hop: Hop): Timbre | undefined {
    const view = new HopView(hop, LAYOUTS);
    this.#reference.push(view);
    const isLoud = powerToDb(view.power) > Math.max(QUIETEST_DB, this.#reference.db - SUNG_RANGE_DB);
    return isLoud && hop.pitchHz > LOWEST_PITCH_HZ && view.noiseShare < MAX_NOISE_SHARE ? timbreOf(view) : undefined;
  }
}

/** Each unbroken run of singing in the hops, step by step. */
export function sungRuns(hops: readonly Hop[]): Observation[][] {
  const detector = new SingingDetector();
  const runs: Observation[][] = [[]];
  let step: Timbre[] = [];
  for (const [index, hop] of hops.entries()) {
    const timbre = detector.push(hop);
    const run = runs[runs.length - 1];
    if (!timbre) {
      step = [];
      if (run.length > 0) runs.push([]);
    } else if (step.push(timbre) === STEP_HOPS) {
      const seconds = ((index - (STEP_HOPS - 1) / 2) * HOP_MS) / 1000;
      run.push({ timbre: meanTimbre(step), seconds, pitchHz: hop.pitchHz });
      step = [];
    }
  }
  return runs.filter((run) => run.length > 0);
}
