import type { Peaks } from "./peaks.js";

/** The most that a track may cost to continue. A move of one bin costs 1. */
const MAX_COST = 4;
/** The cost of a change from nothing to all. It keeps a partial from being continued by the noise beside it. */
const LEVEL_COST = 3;
export const UNMATCHED = -1;

/** Pairs the peaks of two frames where each is the other's best match. The rest are deaths and births. */
export class TrackMatcher {
  /** For each new peak the old one that it continues, and the reverse; or `UNMATCHED`. */
  readonly earlier: Int32Array;
  readonly later: Int32Array;
  /** For each new peak, the old one in whose bins it lies; `UNMATCHED` after silence. */
  readonly hosts: Int32Array;
  readonly #oldCosts: Float64Array;

  constructor(capacity: number) {
    [this.earlier, this.later, this.hosts] = [0, 1, 2].map(() => new Int32Array(capacity));
    this.#oldCosts = new Float64Array(capacity);
  }

  match(old: Peaks, peaks: Peaks): void {
    const { earlier, later, hosts } = this;
    const oldCosts = this.#oldCosts.fill(MAX_COST, 0, old.count);
    later.fill(UNMATCHED, 0, old.count);
    for (let j = 0, host = 0; j < peaks.count; j++) {
      while (host + 1 < old.count && old.upperEdges[host] < peaks.centres[j]) host++;
      hosts[j] = old.count > 0 ? host : UNMATCHED;
      earlier[j] = UNMATCHED;
      let least = MAX_COST;
      for (let i = Math.max(0, host - 1); i <= host + 1 && i < old.count; i++) {
        const move = Math.abs(peaks.centres[j] - old.centres[i]) / Math.max(peaks.resolutions[j], old.resolutions[i]);
        const cost =
          move + (LEVEL_COST * Math.abs(peaks.powers[j] - old.powers[i])) / (peaks.powers[j] + old.powers[i]);
        if (cost < least) {
          least = cost;
          earlier[j] = i;
        }
        if (cost < oldCosts[i]) {
          oldCosts[i] = cost;
          later[i] = j;
        }
      }
    }
    for (let j = 0; j < peaks.count; j++)
      if (earlier[j] !== UNMATCHED && later[earlier[j]] !== j) earlier[j] = UNMATCHED;
    for (let i = 0; i < old.count; i++) if (later[i] !== UNMATCHED && earlier[later[i]] !== i) later[i] = UNMATCHED;
  }
}
