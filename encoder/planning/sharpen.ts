import { dbToPower, powerToDb } from "../../src/dsp/scales.js";
import type { Layout } from "../../src/model/layout.js";

const MAX_CORRECTION_DB = 6;

/** Corrects the levels so that the decoder's straight lines in dB between them hold the measured power in each cell. */
export function sharpen({ harmonics }: Layout, shapeDb: Float64Array): void {
  const measuredDb = shapeDb.slice(0, harmonics.length);
  for (let i = 1; i < harmonics.length - 1; i++) {
    let power = 1;
    let weight = 1;
    for (let j = i - 1; j <= i + 1; j += 2) {
      const gap = Math.abs(harmonics[j] - harmonics[i]);
      const ratio = dbToPower((measuredDb[j] - measuredDb[i]) / gap);
      for (let k = 1, relative = ratio; k < gap; k++, relative *= ratio) {
        power += (1 - k / gap) * relative;
        weight += 1 - k / gap;
      }
    }
    shapeDb[i] -= Math.min(MAX_CORRECTION_DB, powerToDb(power / weight));
  }
}
