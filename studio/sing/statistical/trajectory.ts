import { clamp, dbToAmplitude } from "../../../src/dsp/scales.js";
import type { Performance } from "../performance.js";
import type { PhoneStates, TimedState } from "./phone-states.js";
import { segmentsOf } from "./stand-ins.js";
import { LEVEL, STATE_SIZE } from "./state-vector.js";

/** How far to each side of a boundary the change reaches, where that is not as far as the states' middles. */
const RELEASE_REACH_SECONDS = 0.003;
const OBSTRUENT_REACH_SECONDS = 0.012;
/** A rise of this much out of an obstruent is a burst or an onset. */
const RELEASE_DB = 5;
/** Beside a pause. It lies within the phone, so that the pause is silent. */
const FADE_SECONDS = 0.015;

/** The sound moves in a straight line from each of these to the next. */
interface Key {
  seconds: number;
  vector: Float64Array;
  amplitude: number;
  /** From here to the next key. */
  isVoiced: boolean;
}

export interface Moment {
  /** Valid until the next moment is read. */
  vector: Float64Array;
  /** Over a usual vowel's. It is 0 in a pause. */
  amplitude: number;
  isVoiced: boolean;
}

/** The path of a performance through its states. It is worked out as it is read, from start to end. */
export class Trajectory {
  readonly #coming: Iterator<Key, undefined>;
  /** From the last one that has been passed. */
  readonly #keys: Key[] = [silence(0, new Float64Array(STATE_SIZE))];
  readonly #vector = new Float64Array(STATE_SIZE);

  constructor(performance: Performance, states: PhoneStates) {
    this.#coming = keysOf(performance, states);
  }

  /** Forgets what is before `seconds`, and tells for how long from there the path runs straight. */
  advance(seconds: number): number {
    this.#keys.splice(0, this.#indexAfter(seconds) - 1);
    return this.#keys[1].seconds - seconds;
  }

  at(seconds: number): Moment {
    const index = this.#indexAfter(seconds);
    const [from, to] = [this.#keys[index - 1], this.#keys[index]];
    const share = clamp((seconds - from.seconds) / (to.seconds - from.seconds), 0, 1);
    const vector = this.#vector;
    for (let i = 0; i < STATE_SIZE; i++) vector[i] = from.vector[i] + share * (to.vector[i] - from.vector[i]);
    return { vector, amplitude: from.amplitude + share * (to.amplitude - from.amplitude), isVoiced: from.isVoiced };
  }

  #indexAfter(seconds: number): number {
    const keys = this.#keys;
    for (let index = 1; ; index++) {
      keys[index] ??= this.#coming.next().value ?? silence(Infinity, keys[0].vector);
      if (keys[index].seconds > seconds) return index;
    }
  }
}

function silence(seconds: number, vector: Float64Array): Key {
  return { seconds, vector, amplitude: 0, isVoiced: false };
}

function keyOf({ vector, isVoiced }: TimedState, seconds: number): Key {
  return { seconds, vector, amplitude: dbToAmplitude(vector[LEVEL]), isVoiced };
}

/** No further than to the state's middle, or to its hold. */
function reachIn({ startSeconds, endSeconds, holdSeconds }: TimedState, mostSeconds: number): number {
  return Math.min(mostSeconds, (endSeconds - startSeconds - holdSeconds) / 2);
}

function* keysOf({ phones, style }: Performance, states: PhoneStates): Generator<Key, undefined> {
  const segments = segmentsOf(phones);
  let last: TimedState | undefined;
  for (const [index, segment] of segments.entries()) {
    if (segment.phone === "pau") continue;
    const [before, after] = [segments[index - 1]?.phone ?? "pau", segments[index + 1]?.phone ?? "pau"];
    for (const state of states.of(before, segment, after, style)) {
      yield* last ? change(last, state) : fadeIn(state);
      last = state;
    }
    if (last && after === "pau") {
      yield keyOf(last, last.endSeconds - reachIn(last, FADE_SECONDS));
      yield silence(last.endSeconds, last.vector);
      last = undefined;
    }
  }
}

function fadeIn(state: TimedState): Key[] {
  const { startSeconds } = state;
  return [{ ...keyOf(state, startSeconds), amplitude: 0 }, keyOf(state, startSeconds + reachIn(state, FADE_SECONDS))];
}

/** Sonorants flow into each other; obstruents change quickly, and their releases at once. */
function change(from: TimedState, to: TimedState): Key[] {
  const isRelease = !from.isSonorant && to.vector[LEVEL] > from.vector[LEVEL] + RELEASE_DB;
  let reachSeconds = isRelease ? RELEASE_REACH_SECONDS : OBSTRUENT_REACH_SECONDS;
  if (from.isSonorant && to.isSonorant) reachSeconds = Infinity;
  const first = keyOf(from, to.startSeconds - reachIn(from, reachSeconds));
  const last = keyOf(to, to.startSeconds + reachIn(to, reachSeconds));
  if (from.isVoiced === to.isVoiced) return [first, last];
  // The voice starts or stops on the boundary. Its strong low harmonics must not pass into the noise.
  const edge = (state: TimedState, key: Key): Key => ({
    ...keyOf(state, to.startSeconds),
    amplitude: Math.min(key.amplitude, (first.amplitude + last.amplitude) / 2),
  });
  return [first, edge(from, first), edge(to, last), last];
}
