import { expect, test } from "vitest";
import { readAudio } from "../apps/audio/read-audio.js";
import { decode, encode } from "../index.js";
import { describeWithShared, sharedPath } from "./support/shared.js";
import { distanceDb, RATE, snrDb } from "./support/signals.js";

const SECONDS = 5;
const RATES_KBPS = [0.8, 3, 12];

/** What the codec reaches now: distance and size at each of those rates, and the SNR at the last. Record them anew only with a new model. */
const REACHED = {
  lyrics_makam2_a: { distancesDb: [3.27, 2.26, 1.69], snrDb: 14.5, bytes: [533, 2061, 7877] },
  lyrics_vocadito1_a: { distancesDb: [4, 2.57, 1.63], snrDb: 9.7, bytes: [517, 1987, 7860] },
  vowels_f5_vibrato_a: { distancesDb: [3.12, 1.54, 1.13], snrDb: 14.1, bytes: [526, 2057, 6859] },
  vowels_m2_breathy_e: { distancesDb: [2.91, 1.8, 1.37], snrDb: 15.7, bytes: [457, 1830, 6904] },
};
/** Any change to the encoder sends a clip down another path, which moves its figures by about this much. */
const DISTANCE_SLACK = 1.04;
const SIZE_SLACK = 1.03;
const SNR_SLACK_DB = 1;

describeWithShared("on singers that the model never heard", () => {
  test.each(Object.entries(REACHED))("%s is no worse, and no larger, than it was", async (name, reached) => {
    const samples = (await readAudio(sharedPath("corpus", "eval", `${name}.flac`))).samples.subarray(0, SECONDS * RATE);
    const files = RATES_KBPS.map((bitrateKbps) => encode(samples, { sampleRate: RATE, bitrateKbps }));
    const copies = files.map((bytes) => decode(bytes).samples);
    const distancesDb = copies.map((copy) => distanceDb(samples, copy));
    const measured = JSON.stringify({
      distancesDb: distancesDb.map((db) => +db.toFixed(2)),
      snrDb: +snrDb(samples, copies[2]).toFixed(1),
      bytes: files.map(({ length }) => length),
    });

    for (const i of RATES_KBPS.keys()) {
      expect(distancesDb[i], measured).toBeLessThan(DISTANCE_SLACK * reached.distancesDb[i]);
      expect(files[i].length, measured).toBeLessThan(SIZE_SLACK * reached.bytes[i]);
    }
    expect(snrDb(samples, copies[2]), measured).toBeGreaterThan(reached.snrDb - SNR_SLACK_DB);
    expect(distancesDb).toEqual(distancesDb.toSorted((a, b) => b - a));
  });
});
