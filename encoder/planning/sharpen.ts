import type { Layout } from "../../src/model/layout.js";
import { dbToPowers, powersToDb } from "../vectors/array-maths.js";
import { passingSlab } from "../vectors/slab.js";

const MAX_CORRECTION_DB = 6;

/** Corrects the levels so that the decoder's straight lines in dB between them hold the measured power in each cell. */
export function sharpen({ harmonics }: Layout, shapeDb: Float64Array): void {
  const count = harmonics.length;
  // From each point to the next, the ratio of one harmonic's power to the one before.
  const ratios = passingSlab.take(count - 1);
  for (let i = 0; i + 1 < count; i++) ratios[i] = (shapeDb[i + 1] - shapeDb[i]) / (harmonics[i + 1] - harmonics[i]);
  dbToPowers(ratios, ratios);
  const excess = passingSlab.take(count).fill(1);
  for (let i = 1; i + 1 < count; i++) {
    const below = harmonics[i] - harmonics[i - 1];
    const above = harmonics[i + 1] - harmonics[i];
    excess[i] = (2 * (1 + sidePower(1 / ratios[i - 1], below) + sidePower(ratios[i], above))) / (below + above);
  }
  powersToDb(excess, excess);
  for (let i = 1; i + 1 < count; i++) shapeDb[i] -= Math.min(MAX_CORRECTION_DB, excess[i]);
}

/** Of the harmonics between a point and its neighbour, under the point's triangle, and relative to its own. */
function sidePower(ratio: number, gap: number): number {
  let power = 0;
  for (let left = gap - 1, relative = ratio; left > 0; left--, relative *= ratio) power += left * relative;
  return power / gap;
}
