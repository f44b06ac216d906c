import fc from "fast-check";
import { expect, test } from "vitest";
import {
  frameLength,
  glides,
  MAX_FRAME_MS,
  MAX_PERIOD,
  periodSamples,
  SPANS_MS,
  TICKS_PER_MS,
} from "../../src/clock.js";

test("no entry of the period table is so near a half that an engine's last bit could change it", () => {
  for (let p = 0; p < 768; p++) expect(Math.abs(((24 * 4096 * 2 ** (p / 768)) % 1) - 0.5)).toBeGreaterThan(1e-6);
});

test("periods follow their formula to a hundredth of a cent", () => {
  for (let p = 0; p <= MAX_PERIOD; p++) {
    expect(Math.abs(1200 * Math.log2(periodSamples(p) / (24 * 2 ** (p / 768))))).toBeLessThan(0.01);
  }
});

test("a voiced frame is the whole number of mean periods nearest to its span", () => {
  const property = fc.property(
    fc.nat(SPANS_MS.length - 1),
    fc.nat(MAX_PERIOD),
    fc.integer({ min: -400, max: 400 }),
    (span, period, change) => {
      const previous = Math.max(0, Math.min(MAX_PERIOD, period + change));
      const mean = glides(previous, period)
        ? (periodSamples(previous) + periodSamples(period)) / 2
        : periodSamples(period);
      const { ticks, periodCount } = frameLength(span, previous, period);
      expect(periodCount).toBe(Math.max(1, Math.round((48 * SPANS_MS[span]) / mean)));
      expect(Math.abs(ticks - 16 * periodCount * mean)).toBeLessThanOrEqual(0.5);
      expect(ticks).toBeLessThanOrEqual(MAX_FRAME_MS * TICKS_PER_MS);
    },
  );
  fc.assert(property, { seed: 1, numRuns: 2000 });
});
