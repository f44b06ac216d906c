import { expect, test } from "vitest";
import { SampleQueue } from "../../../src/dsp/sample-queue.js";

test("it keeps what is not released, reads zero ahead, and does not grow with the stream", () => {
  const queue = new SampleQueue(-10);
  for (let at = 0; at < 1_000_000; at += 1000) {
    queue.write(
      at,
      Float64Array.from({ length: 1000 }, (_, n) => at + n + 1),
    );
    queue.reserve(at + 1500);
    const kept = Math.max(0, at - 3000);
    expect([kept, at + 999, at + 1000, at + 1499].map((n) => queue.data[n - queue.start])).toEqual([
      kept + 1,
      at + 1000,
      0,
      0,
    ]);
    queue.release(at - 2000);
  }
  expect(queue.data.length).toBeLessThan(20_000);
});
