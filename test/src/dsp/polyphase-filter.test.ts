import { expect, test } from "vitest";
import { PolyphaseFilter } from "../../../src/dsp/polyphase-filter.js";
import { Random } from "../../../src/dsp/random.js";
import { simd } from "../../../src/simd/kernel.js";
import { snrDb } from "../../support/signals.js";

test("the SIMD kernel gives the plain version's output, while filters take turns", () => {
  const random = new Random(1);
  const input = new Float32Array(8000).map(() => random.uniform(-1, 1));
  const rates = [44_100, 44_101, 8000, 192_000];
  const filters = rates.flatMap((hz) => [new PolyphaseFilter(hz, 48_000), new PolyphaseFilter(48_000, hz)]);
  for (const filter of [...filters, ...filters]) {
    const [plain, fast] = [false, true].map((isOn) => {
      simd.isOn = isOn;
      const output = new Float32Array(1000);
      filter.apply(input, filter.ticksPerInput - 1, output);
      return output;
    });
    expect(fast).not.toEqual(plain);
    expect(snrDb(plain, fast)).toBeGreaterThan(120);
  }
});
