import { expect, test } from "vitest";
import { Dct4 } from "../../../src/dsp/dct4.js";
import { Random } from "../../../src/dsp/random.js";

test.each([16, 128, 256])("at size %i it is the sum that defines it", (size) => {
  const random = new Random(size);
  const samples = Float64Array.from({ length: size }, () => random.normal());
  const values = samples.slice();
  Dct4.of(size).transform(values);
  for (let k = 0; k < size; k++) {
    const sum = samples.reduce((s, x, n) => s + x * Math.cos((Math.PI * (n + 0.5) * (k + 0.5)) / size), 0);
    expect(values[k]).toBeCloseTo(Math.sqrt(2 / size) * sum, 9);
  }
});
