import { dbToPower, powerToDb } from "../../../../src/dsp/scales.js";
import { viterbi } from "../../../../src/model/viterbi.js";
import {
  addScaled,
  envelopePowerDb,
  LEVEL,
  NOISE,
  PHONE_SIZE,
  SHARE,
  SPEECH_BANDS,
  STATE_SIZE,
  STATES_PER_PHONE,
  stateOf,
  WHOLE,
} from "../state-vector.js";

const FORBIDDEN = -1e9;
const STATES = Array.from({ length: STATES_PER_PHONE }, (_, state) => state);
const LOG_INITIAL = Float64Array.from(STATES, (state) => (state === 0 ? 0 : FORBIDDEN));
const LOG_TRANSITION = Float64Array.from(
  STATES.flatMap((from) => STATES.map((to) => (to === from || to === from + 1 ? 0 : FORBIDDEN))),
);
/** In dB² a band, for a frame that is one state away from an even split. It keeps each state to its part of the phone. */
const STRAYING_COST = 6;

/** The mean of some frames as a state. Their envelopes are averaged as powers, which keeps a burst's strength. */
export function meanState(frames: readonly Float64Array[]): Float64Array {
  const state = new Float64Array(STATE_SIZE);
  for (const frame of frames) addScaled(state, frame, 1 / frames.length);
  for (let band = 0; band < NOISE; band++) {
    state[band] = powerToDb(frames.reduce((sum, frame) => sum + dbToPower(frame[band]), 0) / frames.length);
  }
  state[LEVEL] = envelopePowerDb(state);
  for (let band = 0; band < NOISE; band++) state[band] -= state[LEVEL];
  return state;
}

/** The states of one example of a phone: its frames split evenly, or by Viterbi against `expected`. */
export function alignStates(frames: readonly Float64Array[], expected?: Float64Array): Float64Array {
  const path = expected && frames.length > STATES_PER_PHONE ? bestPath(frames, expected) : undefined;
  const states = new Float64Array(PHONE_SIZE);
  for (const index of STATES) {
    const [start, end] = [index, index + 1].map((edge) => (edge * frames.length) / STATES_PER_PHONE);
    const own = path
      ? frames.filter((_, t) => path[t] === index)
      : frames.slice(Math.floor(start), Math.max(Math.floor(start) + 1, Math.floor(end)));
    const state = meanState(own);
    state[SHARE] = path ? (WHOLE * own.length) / frames.length : WHOLE / STATES_PER_PHONE;
    stateOf(states, index).set(state);
  }
  return states;
}

function bestPath(frames: readonly Float64Array[], expected: Float64Array): number[] {
  const logEmissions = frames.map((frame, t) =>
    STATES.map((index) => {
      if (t === frames.length - 1 && index < STATES_PER_PHONE - 1) return FORBIDDEN;
      const state = stateOf(expected, index);
      let error = 0;
      for (let band = 0; band < SPEECH_BANDS; band++) error += (frame[band] - state[band] - state[LEVEL]) ** 2;
      const stray = ((t + 0.5) * STATES_PER_PHONE) / frames.length - (index + 0.5);
      return -error / SPEECH_BANDS - STRAYING_COST * stray ** 2;
    }),
  );
  return viterbi(LOG_INITIAL, LOG_TRANSITION, logEmissions);
}
