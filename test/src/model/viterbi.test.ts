import { expect, test } from "vitest";
import { MelismaError } from "../../../src/error.js";
import { FixedLagViterbi, viterbi } from "../../../src/model/viterbi.js";
import { allPaths, randomTrellis, type Trellis } from "./hmm-enumeration.js";

const EVEN = Float64Array.of(0.5, 0.5).map(Math.log);
const STICKY = Float64Array.of(0.9, 0.1, 0.1, 0.9).map(Math.log);

function bestPath(trellis: Trellis, frames?: number): number[] {
  return allPaths(trellis, frames).reduce((a, b) => (b.logProbability > a.logProbability ? b : a)).path;
}

test("the path is the best of all paths", () => {
  for (let seed = 0; seed < 60; seed++) {
    const trellis = randomTrellis(seed);
    expect(viterbi(trellis.logInitial, trellis.logTransition, trellis.logEmissions)).toEqual(bestPath(trellis));
  }
});

test("no frames give an empty path", () => {
  expect(viterbi(EVEN, STICKY, [])).toEqual([]);
});

test.each([0, 1, 3])("at lag %i each decision lies on the best path through the frames so far", (lag) => {
  for (let seed = 0; seed < 40; seed++) {
    const trellis = randomTrellis(seed);
    const search = new FixedLagViterbi(trellis.logInitial, trellis.logTransition, lag);
    trellis.logEmissions.forEach((logEmission, t) => {
      expect(search.push(logEmission)).toBe(bestPath(trellis, t + 1)[t - lag]);
    });
    expect(search.flush()).toEqual(bestPath(trellis).slice(Math.max(0, trellis.logEmissions.length - lag)));
  }
});

test("a flush forgets the sequence before it", () => {
  const search = new FixedLagViterbi(EVEN, STICKY, 1);
  search.push([0, -50]);
  search.flush();
  expect([search.push([-0.1, 0]), ...search.flush()]).toEqual([undefined, 1]);
});

test("a small difference still counts after huge scores", () => {
  const search = new FixedLagViterbi(EVEN, STICKY, 0);
  for (let frame = 0; frame < 1000; frame++) search.push([-1e15, -2e15]);
  expect(search.push([-3, 0])).toBe(1);
});

test("an impossible frame does not spoil the others", () => {
  const frames = [Float64Array.of(-9, 0), Float64Array.of(-Infinity, -Infinity), Float64Array.of(-9, 0)];
  expect(viterbi(EVEN, STICKY, frames)).toEqual([1, 1, 1]);
});

test("a table of the wrong size and a negative lag are refused", () => {
  expect(() => new FixedLagViterbi(EVEN, EVEN, 1)).toThrow(MelismaError);
  expect(() => new FixedLagViterbi(EVEN, STICKY, -1)).toThrow(MelismaError);
});
