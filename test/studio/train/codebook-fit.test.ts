import { expect, test } from "vitest";
import { Random } from "../../../src/dsp/random.js";
import { Layout } from "../../../src/model/layout.js";
import { SHAPE_VECTOR_UNIT } from "../../../src/model/model.js";
import { CodebookFit } from "../../../studio/train/codebook-fit.js";

test("the first shape vector is the direction in which prediction misses most, at unit weighted size", () => {
  const direction = [1, -2, 0.5, 3];
  const errorWeights = Float64Array.of(4, 1, 0.25, 1);
  const random = new Random(1);
  const fit = new CodebookFit(new Layout([1, 2, 3], [100]));
  for (let frame = 0; frame < 20_000; frame++) {
    const amount = random.normal();
    fit.add(
      Float64Array.from(direction, (x) => amount * x + 0.05 * random.normal()),
      errorWeights,
    );
  }
  const first = fit
    .shapeVectors()
    .slice(0, 4)
    .map((x) => x / SHAPE_VECTOR_UNIT);
  const size = Math.sign(first[0]) * Math.hypot(...direction.map((x, i) => x * Math.sqrt(errorWeights[i])));
  for (const [i, x] of direction.entries()) expect(first[i]).toBeCloseTo(x / size, 1);
});
