import { CANDIDATE_DELAY_HOPS, PitchCandidates } from "./pitch-candidates.js";

/** Hops of later evidence that a decision waits for. */
const LAG_HOPS = 6;
/** Low, because the codec renders a noisy voiced frame well, and a tonal unvoiced one badly. */
const VOICING_THRESHOLD = 0.4;
const VOICING_CHANGE_COST = 0.35;
const COST_PER_OCTAVE = 2.5;
/** A real leap must stay affordable, however wide. */
const MAX_LEAP_COST = 0.8;

export const PITCH_DELAY_HOPS = CANDIDATE_DELAY_HOPS + LAG_HOPS;

interface PathNode {
  pitchHz: number;
  cost: number;
  previous: PathNode | undefined;
}

/** Follows the pitch from 55 to 1,600 Hz: the cheapest path through each hop's candidates, decided with a fixed lag. */
export class PitchTracker {
  readonly #candidates = new PitchCandidates();
  #paths: PathNode[] = [{ pitchHz: 0, cost: 0, previous: undefined }];

  /** Takes the next hop of samples. Once n hops are in, returns the pitch at hop n − `PITCH_DELAY_HOPS`, or 0. */
  push(samples: Float64Array): number {
    const candidates = this.#candidates.push(samples);
    const likeliest = candidates[0];
    const paths = [this.#extend(0, likeliest ? likeliest.periodicity - VOICING_THRESHOLD : -VOICING_THRESHOLD)];
    for (const { pitchHz, cost } of candidates) paths.push(this.#extend(pitchHz, cost - likeliest.cost));

    let best = paths.reduce((a, b) => (b.cost < a.cost ? b : a));
    const bestCost = best.cost;
    for (const path of paths) path.cost -= bestCost;
    this.#paths = paths;
    for (const path of paths) stepBack(path).previous = undefined;
    best = stepBack(best);
    return best.pitchHz;
  }

  #extend(pitchHz: number, ownCost: number): PathNode {
    const node: PathNode = { pitchHz, cost: Number.POSITIVE_INFINITY, previous: undefined };
    for (const path of this.#paths) {
      const cost = path.cost + ownCost + transitionCost(path.pitchHz, pitchHz);
      if (cost < node.cost) {
        node.cost = cost;
        node.previous = path;
      }
    }
    return node;
  }
}

function stepBack(path: PathNode): PathNode {
  let node = path;
  for (let i = 0; i < LAG_HOPS && node.previous; i++) node = node.previous;
  return node;
}

function transitionCost(fromHz: number, toHz: number): number {
  if (fromHz === 0 || toHz === 0) return fromHz === toHz ? 0 : VOICING_CHANGE_COST;
  return Math.min(MAX_LEAP_COST, COST_PER_OCTAVE * Math.abs(Math.log2(toHz / fromHz)));
}
