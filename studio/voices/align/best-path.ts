/** A way out of `node`, or with −1, out of the start. */
export interface Arc {
  node: number;
  cost: number;
}

/** Nodes in order: an arc comes only from an earlier one. */
export interface Graph {
  /** Each node's column in the frames' costs. */
  states: number[];
  stayCosts: number[];
  /** Up to 255 for each node. */
  arrivals: Arc[][];
  exits: Arc[];
}

/** Trades the memory of the checkpoints against that of one stretch's choices. */
const STRETCH_FRAMES = 512;

/** How far a guided search may stray, in nodes: about 60 syllables each way. */
const GUIDED_NODES = 600;

/** Kim 2003, eq. 4.2, one frame at a time. Index 0 of a row of totals is the start; node n is at n + 1. */
class Recursion {
  /** The most nodes by which an arc moves on. */
  readonly longestArc: number;
  readonly #states: Int32Array;
  readonly #stayCosts: Float64Array;
  readonly #firstArcs: Int32Array;
  readonly #origins: Int32Array;
  readonly #arcCosts: Float64Array;

  constructor({ states, stayCosts, arrivals }: Graph) {
    const arcs = arrivals.flat();
    this.#states = Int32Array.from(states);
    this.#stayCosts = Float64Array.from(stayCosts);
    this.#origins = Int32Array.from(arcs, ({ node }) => node + 1);
    this.#arcCosts = Float64Array.from(arcs, ({ cost }) => cost);
    this.#firstArcs = new Int32Array(states.length + 1);
    for (const [node, list] of arrivals.entries()) this.#firstArcs[node + 1] = this.#firstArcs[node] + list.length;
    this.longestArc = arrivals.reduce((most, list, to) => Math.max(most, ...list.map(({ node }) => to - node)), 1);
  }

  /** Moves the totals of nodes `low` to `high` on by a frame, in place. A choice is 0 to stay, or the arc's number from 1. */
  step(totals: Float64Array, costs: Float32Array, low: number, high: number, choices: Uint8Array): void {
    const states = this.#states;
    const stayCosts = this.#stayCosts;
    const firstArcs = this.#firstArcs;
    const origins = this.#origins;
    const arcCosts = this.#arcCosts;
    for (let node = high; node >= low; node--) {
      let least = totals[node + 1] + stayCosts[node];
      let choice = 0;
      for (let first = firstArcs[node], arc = first; arc < firstArcs[node + 1]; arc++) {
        const total = totals[origins[arc]] + arcCosts[arc];
        if (total < least) {
          least = total;
          choice = arc - first + 1;
        }
      }
      totals[node + 1] = least + costs[states[node]];
      choices[node - low] = choice;
    }
    // No path may wait at the start, or in a node that has been left behind.
    totals.fill(Infinity, Math.max(0, low - this.longestArc), low + 1);
  }
}

/**
 * Each frame's node on the cheapest path, or undefined if there are too few frames for any. Nothing is pruned, so a
 * long rest cannot derail it; but with an earlier path for a `guide`, only the nodes near that are tried. The totals are kept only every `STRETCH_FRAMES`, and each stretch is worked out again
 * on the way back, over the nodes that can reach its known end.
 */
export function bestPath(
  graph: Graph,
  frameCosts: readonly Float32Array[],
  guide?: Int32Array,
): Int32Array | undefined {
  const recursion = new Recursion(graph);
  const nodeCount = graph.states.length;
  const totals = new Float64Array(nodeCount + 1).fill(Infinity, 1);
  const checkpoints: Float64Array[] = [];
  const unused = new Uint8Array(nodeCount);
  const lowAt = (frame: number): number => (guide ? Math.max(0, guide[frame] - GUIDED_NODES) : 0);
  const highAt = (frame: number): number => Math.min(nodeCount - 1, guide ? guide[frame] + GUIDED_NODES : Infinity);
  frameCosts.forEach((costs, frame) => {
    if (frame % STRETCH_FRAMES === 0) checkpoints.push(totals.slice());
    recursion.step(totals, costs, lowAt(frame), highAt(frame), unused);
  });

  const totalBy = ({ node, cost }: Arc): number => totals[node + 1] + cost;
  const exit = graph.exits.reduce((a, b) => (totalBy(b) < totalBy(a) ? b : a));
  if (totalBy(exit) === Infinity) return undefined;

  const path = new Int32Array(frameCosts.length);
  let { node } = exit;
  for (let stretch = checkpoints.length - 1; stretch >= 0; stretch--) {
    const start = stretch * STRETCH_FRAMES;
    const last = node;
    const rows = frameCosts.slice(start, start + STRETCH_FRAMES).map((costs, i) => {
      const low = Math.max(lowAt(start + i), last - (STRETCH_FRAMES - i) * recursion.longestArc);
      const high = Math.min(highAt(start + i), last);
      const choices = new Uint8Array(high - low + 1);
      recursion.step(checkpoints[stretch], costs, low, high, choices);
      return { low, choices };
    });
    for (let i = rows.length - 1; i >= 0; i--) {
      path[start + i] = node;
      const choice = rows[i].choices[node - rows[i].low];
      if (choice > 0) node = graph.arrivals[node][choice - 1].node;
    }
  }
  return path;
}
