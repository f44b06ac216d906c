import { expect, test } from "vitest";
import { Random } from "../../../../src/dsp/random.js";
import { bestPath } from "../../../../studio/voices/align/best-path.js";

const STATE_COUNT = 5;

/** A chain in which some nodes can be skipped. */
function randomGraph(nodeCount, random) {
  const nodes = Array.from({ length: nodeCount }, (_, node) => node);
  const arc = (node) => ({ node, cost: random.uniform() });
  return {
    states: nodes.map(() => Math.floor(random.uniform(0, STATE_COUNT))),
    stayCosts: nodes.map(() => random.uniform()),
    arrivals: nodes.map((node) =>
      node > 0 && random.uniform() < 0.5 ? [arc(node - 1), arc(node - 2)] : [arc(node - 1)],
    ),
    exits: [arc(nodeCount - 1), arc(nodeCount - 2)],
  };
}

/** The textbook search, which keeps every node's whole path. */
function plainSearch({ states, stayCosts, arrivals, exits }, frameCosts) {
  const NONE = { total: Infinity };
  let start = { total: 0 };
  let row = states.map(() => NONE);
  const best = (arcs) =>
    arcs
      .map(({ node, cost }) => ({ before: row[node] ?? start, total: (row[node] ?? start).total + cost }))
      .reduce((a, b) => (b.total < a.total ? b : a));
  for (const costs of frameCosts) {
    row = states.map((state, node) => {
      const { before, total } = best([{ node, cost: stayCosts[node] }, ...arrivals[node]]);
      return total === Infinity ? NONE : { node, before, total: total + costs[state] };
    });
    start = NONE;
  }
  const path = [];
  for (let step = best(exits).before; step.before; step = step.before) path.push(step.node);
  return path.reverse();
}

test.each([
  [6, 20],
  [40, 1024],
  [1200, 1100],
])("%i nodes over %i frames take the path of a search that keeps everything", (nodeCount, length) => {
  const random = new Random(nodeCount);
  const graph = randomGraph(nodeCount, random);
  const frameCosts = Array.from({ length }, () => new Float32Array(STATE_COUNT).map(() => random.uniform()));
  const path = plainSearch(graph, frameCosts);
  expect([...bestPath(graph, frameCosts)]).toEqual(path);
  const roughGuide = Int32Array.from(path, (_, frame) => Math.floor((frame * nodeCount) / length));
  expect([...bestPath(graph, frameCosts, roughGuide)]).toEqual(path);
});

test("too few frames give no path", () => {
  expect(bestPath(randomGraph(30, new Random(1)), [new Float32Array(STATE_COUNT)])).toBeUndefined();
});
