import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { readAudio } from "../../../../apps/audio/read-audio.js";
import { boundaryErrors, percentWithin } from "../../../../bench/voices/boundary-errors.js";
import { align, readLabels } from "../../../../studio/index.js";
import { syntheticPhrase } from "../../../../studio/sing/synthetic-phrase.js";
import { melSpectrogram, SpectrogramMeter } from "../../../../studio/voices/align/mel-spectrogram.js";
import { describeWithShared, sharedPath } from "../../../support/shared.js";
import { inChunks } from "../../../support/signals.js";

const sampleRate = 16_000;
const PHRASE = syntheticPhrase(sampleRate);
const label = (text, startSeconds, endSeconds) => ({ text, startSeconds, endSeconds });
/** When the synthesiser turns to each sound. Before a rest its voice takes 90 ms more to fall by 40 dB. */
const GESTURES = [
  label("s", 0.3, 0.45),
  label("a", 0.45, 1.25),
  label("i", 1.25, 2.19),
  label("s", 2.5, 2.65),
  label("o", 2.65, 3),
  label("a", 3, 3.89),
];
const names = (labels) => labels.map(({ text }) => text).join(" ");
const sungPhones = (labels) => names(labels.filter(({ text }) => text !== "pau"));

test("finds the phones of a synthetic phrase, and the pause that the lyrics do not mark", async () => {
  const { phones, words, warnings } = await align(PHRASE, { sampleRate, lyrics: "さいそあ" });
  expect(names(phones)).toBe("pau s a i pau s o a pau");
  expect(Math.max(...boundaryErrors(GESTURES, phones))).toBeLessThan(0.05);
  expect(phones.map((phone) => phone.startSeconds)).toEqual([0, ...phones.slice(0, -1).map((p) => p.endSeconds)]);
  expect(phones.at(-1).endSeconds).toBe(4);
  expect(words[0]).toEqual(label("さ", phones[1].startSeconds, phones[2].endSeconds));
  expect(warnings).toEqual([]);
});

test("the gain makes no difference", async () => {
  const options = { sampleRate, lyrics: "s a i s o a" };
  expect(
    await align(
      PHRASE.map((x) => x / 64),
      options,
    ),
  ).toEqual(await align(PHRASE, options));
});

test("plain phones keep their own pauses and breaths", async () => {
  const lyrics = "br s a i pau s o a pau";
  expect(names((await align(PHRASE, { sampleRate, lyrics })).phones)).toBe(lyrics);
});

test("a spectrogram is the same however the samples arrive", () => {
  const samples = syntheticPhrase(22_050).subarray(0, 30_000);
  const meter = new SpectrogramMeter(22_050);
  for (const chunk of inChunks(samples, [1, 5000, 37, 160])) meter.push(chunk);
  expect(meter.end()).toEqual(melSpectrogram(samples, 22_050));
});

test.each([
  ["too many words", PHRASE, { lyrics: "さ".repeat(100) }, /cannot fit: .* at least 6.00 s, .* lasts 4.00 s/],
  ["no samples", new Float32Array(0), {}, /cannot fit/],
  ["silence", new Float32Array(sampleRate).fill(Number.NaN), {}, /is silent/],
  ["a long recording", new Float32Array(8000 * 1201), { sampleRate: 8000 }, /over 20 minutes/],
  ["no lyrics", PHRASE, { lyrics: undefined }, /lyrics must be/],
  ["an unknown language", PHRASE, { language: "fr" }, /one of en, ja, phones, other/],
])("refuses %s", (_, samples, options, message) =>
  expect(align(samples, { sampleRate, lyrics: "a", ...options })).rejects.toThrow(message),
);

test("a benchmark boundary with no partner is a miss", () => {
  const found = [label("s", 0.3, 0.5), label("i", 0.5, 2)];
  expect(boundaryErrors(GESTURES.slice(0, 3), found)).toEqual([0, Infinity, 0.75, expect.closeTo(0.19)]);
});

describeWithShared("real recordings that the model never saw", () => {
  const read = async (stem) => ({
    ...(await readAudio(sharedPath("corpus", `${stem}.flac`))),
    labels: readLabels(readFileSync(sharedPath("corpus", `${stem}.lab`))),
  });

  test.each(["pjs/pjs001", "arctic/arctic_a0200"])("%s has most boundaries within 50 ms", async (stem) => {
    const { samples, sampleRate, labels } = await read(stem);
    const { phones, warnings } = await align(samples, { sampleRate, lyrics: sungPhones(labels) });
    expect(percentWithin(boundaryErrors(labels, phones), 0.05)).toBeGreaterThanOrEqual(85);
    expect(warnings).toEqual([]);
  });

  test("another song's lyrics get a warning", async () => {
    const [{ samples, sampleRate }, other] = [await read("pjs/pjs001"), await read("pjs/pjs002")];
    const { warnings } = await align(samples, { sampleRate, lyrics: sungPhones(other.labels) });
    expect(warnings).toContainEqual(expect.stringMatching(/fit the sound badly from 0:0\d to 0:\d\d/));
  });

  test("words that are not sung get a warning", async () => {
    const { samples, sampleRate, labels } = await read("pjs/pjs001");
    const { warnings } = await align(samples, { sampleRate, lyrics: `${"k e s e ".repeat(5)}${sungPhones(labels)}` });
    expect(warnings).toContainEqual(expect.stringMatching(/not heard, from "e"/));
  });
});
