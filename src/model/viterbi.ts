import { MelismaError } from "../error.js";

/**
 * The Viterbi algorithm (Kim 2003, A.2) on a stream: each frame's state is read from the best path `lag` frames later.
 * Successive decisions may lie on different paths, so a short lag can join two states by a forbidden transition.
 */
export class FixedLagViterbi {
  readonly #logInitial: Float64Array;
  readonly #logTransition: Float64Array;
  readonly #lag: number;
  /** A ring of `lag + 1` frames: for each state, the one before it on its best path. */
  readonly #origins: Int32Array;
  /** Each state's best path, less the best of all, so that the scores stay small for ever. */
  readonly #scores: Float64Array;
  readonly #arrivals: Float64Array;
  /** By state, its likeliest and its least likely transition. */
  readonly #bestExits: Float64Array;
  readonly #worstExits: Float64Array;
  #frameCount = 0;
  #bestState = 0;

  /** `logTransition` is row-major, from x to. */
  constructor(logInitial: Float64Array, logTransition: Float64Array, lag: number) {
    const states = logInitial.length;
    if (states === 0 || logTransition.length !== states * states) {
      throw new MelismaError("invalid-argument", `${logTransition.length} transitions do not fit ${states} states`);
    }
    if (!Number.isInteger(lag) || lag < 0) {
      throw new MelismaError("invalid-argument", `the lag must be a whole number of frames, not ${lag}`);
    }
    this.#logInitial = logInitial;
    this.#logTransition = logTransition;
    this.#lag = lag;
    this.#origins = new Int32Array((lag + 1) * states);
    this.#scores = new Float64Array(states);
    this.#arrivals = new Float64Array(states);
    const exits = (from: number): Float64Array => logTransition.subarray(from * states, (from + 1) * states);
    this.#bestExits = logInitial.map((_, from) => exits(from).reduce((a, b) => Math.max(a, b)));
    this.#worstExits = logInitial.map((_, from) => exits(from).reduce((a, b) => Math.min(a, b)));
  }

  /** Takes a frame, and returns the state of the frame `lag` before it, once there is one. */
  push(logEmission: ArrayLike<number>): number | undefined {
    if (this.#frameCount === 0) this.#arrivals.set(this.#logInitial);
    else this.#extendPaths();
    // A frame that no state can explain is passed over, so that it does not spoil the rest of the stream.
    if (!this.#score(logEmission)) this.#score(undefined);

    const newest = this.#frameCount++;
    if (newest < this.#lag) return undefined;
    let state = this.#bestState;
    for (let frame = newest; frame > newest - this.#lag; frame--) state = this.#origins[this.#row(frame) + state];
    return state;
  }

  /** Returns the states not yet decided, oldest first, and makes ready for a new sequence. */
  flush(): number[] {
    const path = new Array<number>(Math.min(this.#lag, this.#frameCount));
    let state = this.#bestState;
    for (let i = path.length - 1, frame = this.#frameCount - 1; i >= 0; i--, frame--) {
      path[i] = state;
      state = this.#origins[this.#row(frame) + state];
    }
    this.#frameCount = 0;
    return path;
  }

  #row(frame: number): number {
    return (frame % (this.#lag + 1)) * this.#scores.length;
  }

  // Kim 2003, eq. A.20
  #extendPaths(): void {
    const scores = this.#scores;
    const arrivals = this.#arrivals;
    const origins = this.#origins;
    const logTransition = this.#logTransition;
    const states = scores.length;
    const row = this.#row(this.#frameCount);
    arrivals.fill(-Infinity);
    // The best path reaches every state with at least this score, so a path that cannot is not worth extending.
    const assured = this.#worstExits[this.#bestState];
    for (let from = 0; from < states; from++) {
      const score = scores[from];
      if (score + this.#bestExits[from] < assured) continue;
      for (let to = 0; to < states; to++) {
        const arrival = score + logTransition[from * states + to];
        if (arrival > arrivals[to]) {
          arrivals[to] = arrival;
          origins[row + to] = from;
        }
      }
    }
  }

  /** Adds the emissions and renormalises. Returns whether any path is left. */
  #score(logEmission: ArrayLike<number> | undefined): boolean {
    const scores = this.#scores;
    let best = -Infinity;
    for (let state = 0; state < scores.length; state++) {
      scores[state] = this.#arrivals[state] + (logEmission ? logEmission[state] : 0);
      if (scores[state] > best) {
        best = scores[state];
        this.#bestState = state;
      }
    }
    for (let state = 0; state < scores.length; state++) scores[state] -= best;
    return Number.isFinite(best);
  }
}

/** The most likely state of each frame, given each frame's log emission for every state. */
export function viterbi(
  logInitial: Float64Array,
  logTransition: Float64Array,
  logEmissions: readonly ArrayLike<number>[],
): number[] {
  const search = new FixedLagViterbi(logInitial, logTransition, logEmissions.length);
  for (const logEmission of logEmissions) search.push(logEmission);
  return search.flush();
}
