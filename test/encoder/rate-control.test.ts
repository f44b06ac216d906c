import { expect, test } from "vitest";
import { RateControl } from "../../encoder/rate-control.js";
import { TICKS_PER_MS } from "../../src/clock.js";

/** The rate over a minute of a source that takes `kbpsAt12` at coarseness 12, and halves every `steps`. */
function settledKbps(kbpsAt12: (seconds: number) => number, steps: number): number {
  const control = new RateControl(3000, 12, 3.4, 32);
  let bits = 0;
  for (let frame = 0; frame < 3000; frame++) {
    const spent = 20 * kbpsAt12(frame / 50) * 2 ** ((12 - control.coarseness) / steps);
    control.spendOver(spent, 20 * TICKS_PER_MS, control.coarseness, 0);
    bits += spent;
  }
  return bits / 60_000;
}

test.each([
  [1, 3.4],
  [9, 3.4],
  [6, 2.5],
  [2, 5],
])("a source that wants %d kb/s, with %d steps to a halving, is held within 3 percent", (kbps, steps) => {
  expect(Math.abs(settledKbps(() => kbps, steps) / 3 - 1)).toBeLessThan(0.03);
});

test("hard and easy seconds in turn are held within 3%", () => {
  expect(Math.abs(settledKbps((seconds) => (seconds % 2 < 1 ? 8 : 1), 3.4) / 3 - 1)).toBeLessThan(0.03);
});
