import { expect, test } from "vitest";
import { bracketedRoot } from "../../../src/dsp/bracketed-root.js";

test("finds the cube root of two in far fewer calls than bisection", () => {
  let calls = 0;
  const root = bracketedRoot((x) => (calls++ < 20 ? x ** 3 - 2 : Number.NaN), 0, 3);
  expect(root).toBeCloseTo(Math.cbrt(2), 12);
});

test("finds a root where the function is nearly a step", () => {
  expect(bracketedRoot((x) => Math.atan(1e9 * (0.3 - x)), 0, 1)).toBeCloseTo(0.3, 12);
});

test("returns the nearer end when there is no sign change", () => {
  expect(bracketedRoot((x) => 5 - x, 0, 1)).toBe(1);
});
