import { expect, test } from "vitest";
import { COLUMN_COUNT, ROW_COUNT, spectrogramDb } from "../../../apps/compare/spectrogram.js";

test("a sine shows at its level, in the row that the ERB scale gives it", () => {
  const samples = Float32Array.from({ length: 16000 }, (_, n) => 0.1 * Math.sin((2 * Math.PI * 3000 * n) / 16000));
  const levelsDb = spectrogramDb(samples, 16000);
  const column = Array.from({ length: ROW_COUNT }, (_, row) => levelsDb[row * COLUMN_COUNT + COLUMN_COUNT / 2]);
  // Glasberg and Moore 1990.
  const erb = (hz: number): number => 21.4 * Math.log10(1 + 0.00437 * hz);
  const row = Math.floor((ROW_COUNT * (erb(8000) - erb(3000))) / (erb(8000) - erb(50)));
  expect(column[row]).toBeCloseTo(-20, 1);
  expect(Math.max(column[row - 10], column[row + 10])).toBeLessThan(-80);
});
