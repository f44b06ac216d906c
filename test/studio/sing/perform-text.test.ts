import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { isVowel, PHONES } from "../../../studio/lyrics/phones.js";
import type { TimedPhone } from "../../../studio/sing/performance.js";
import { MAX_TEXT_CHARACTERS } from "../../../studio/sing/speech/limits.js";
import { performText, type SpeechOptions } from "../../../studio/sing/speech/perform-text.js";

const perform = async (text: string, options?: SpeechOptions) => (await performText(text, options)).performance;
const lastOf = ({ phones }: { phones: TimedPhone[] }) => phones[phones.length - 1];

async function phonesOf(text: string) {
  return (await perform(text)).phones
    .slice(1, -1)
    .map(({ phone }) => phone)
    .join(" ");
}

async function secondsOf(text: string, wanted: string) {
  const { phones } = await perform(text);
  return phones.filter(({ phone }) => phone === wanted).map((each) => each.endSeconds - each.startSeconds);
}

/** The pitch late in each vowel, in semitones over 190 Hz. */
async function tuneOf(text: string) {
  const { phones, expressionAt } = await perform(text);
  return phones
    .filter(({ phone }) => isVowel(phone))
    .map((each) => 12 * Math.log2(expressionAt(0.3 * each.startSeconds + 0.7 * each.endSeconds).pitchHz / 190));
}

describe("the phones of speech", () => {
  it.each([
    ["the cat ate the egg", "dh ax k ae t ey t dh iy eh g"],
    ["to go to eat", "t ax g ow t uw iy t"],
    ["I can go if I can", "ay k ax n g ow ih f ay k ae n"],
    ["a plan A", "ax p l ae n ey"],
    ["tell us the US", "t eh l ah s dh ax y uw eh s"],
    ["TELL US", "t eh l ah s"],
    ["NASA and XQs", "n ae s ax ae n d eh k s k y uw z"],
    ["we live close", "w iy l ih v k l ow s"],
    ["close the live one", "k l ow z dh ax l ay v w ah n"],
    ["I read, he read", "ay r iy d pau hh iy r eh d"],
    ["constructor", "k ax n s t r ah k t er"],
  ])("are right for %s", async (text, phones) => {
    expect(await phonesOf(text)).toBe(phones);
  });

  it("come with warnings of what was left out or guessed", async () => {
    const { performance, warnings } = await performText("Hi 😀 привет blorft");
    expect(performance.phones.map(({ phone }) => phone).join(" ")).toBe("pau hh ay b l ao r f t pau");
    expect(warnings).toEqual([
      expect.stringMatching(/left out.*"😀", "привет"/),
      expect.stringMatching(/guessed.*"blorft"/),
    ]);
  });
});

describe("the timing of speech", () => {
  it("is about that of a person who reads aloud", async () => {
    const text = "The farmer carried two baskets of apples down the long road to the market before it opened.";
    const wordsPerMinute = (60 * 17) / lastOf(await perform(text)).endSeconds;
    expect(wordsPerMinute).toBeGreaterThan(140);
    expect(wordsPerMinute).toBeLessThan(210);
  });

  it("shortens a function word, and draws out the end of a phrase", async () => {
    const [within, weak, last] = await secondsOf("cats at hats", "ae");
    expect(weak).toBeLessThan(0.7 * within);
    expect(last).toBeGreaterThan(1.3 * within);
  });

  it("pauses longer for a comma, a colon, a full stop and a paragraph in turn", async () => {
    const pauses = (await secondsOf("one, two: three. Four\n\nfive", "pau")).slice(1, -1);
    expect(pauses.slice(1).map((seconds, i) => seconds > pauses[i] + 0.05)).toEqual([true, true, true]);
  });
});

describe("the intonation of speech", () => {
  it("falls at the end of a statement or an open question, and rises for yes or no", async () => {
    expect((await tuneOf("You saw the river.")).at(-1)).toBeLessThan(-3);
    expect((await tuneOf("Who saw the river?")).at(-1)).toBeLessThan(-3);
    expect((await tuneOf("You saw the river?")).at(-1)).toBeGreaterThan(3);
  });

  it("stays up before a comma", async () => {
    expect((await tuneOf("Go home, now."))[1]).toBeGreaterThan((await tuneOf("Go home. Now."))[1] + 1.5);
  });

  it("accents content words, along a line that sinks", async () => {
    const [, dog, and, cat, , bird] = await tuneOf("The dog and cats and birds are here.");
    expect(cat).toBeGreaterThan(and + 0.5);
    expect(dog).toBeGreaterThan(cat);
    expect(cat).toBeGreaterThan(bird);
  });
});

describe("performText", () => {
  it("follows its options", async () => {
    const plain = await perform("Good morning");
    const changed = await perform("Good morning", {
      pitchHz: 95,
      transposeSemitones: 12,
      tempo: 2,
      formantShift: 0.9,
      breathiness: 0.3,
    });
    const start = plain.phones[1].startSeconds;
    expect(lastOf(changed).startSeconds - start).toBeCloseTo((lastOf(plain).startSeconds - start) / 2);
    expect(changed.expressionAt(start + 0.2).pitchHz).toBeCloseTo(plain.expressionAt(start + 0.4).pitchHz);
    expect([changed.style, changed.formantRatio, changed.expressionAt(0).breathiness]).toEqual(["speech", 0.9, 0.3]);
  });

  it.each([
    ["", {}, /nothing to say/],
    [" ... ", {}, /nothing to say/],
    ["こんにちは", {}, /nothing to say, as "こんにちは"/],
    [5, {}, /must be a string/],
    ["hi", { tempo: 0 }, /tempo must be a number from 0.25 to 4/],
    ["hi", { speed: 2 }, /no option "speed"/],
  ])("refuses %j with %j", async (text, options, message) => {
    await expect(performText(text as string, options)).rejects.toThrow(message);
  });

  it("takes text up to its limit, and no more", async () => {
    await expect(performText("la".padStart(MAX_TEXT_CHARACTERS))).resolves.toBeDefined();
    await expect(performText("a".repeat(MAX_TEXT_CHARACTERS + 1))).rejects.toMatchObject({ code: "limit-exceeded" });
  });

  it("gives known phones end to end, and a smooth pitch, for any text", async () => {
    const bits = fc.constantFrom(
      ..."0 1 25 1999 , . : - / $ % ? St. pm A hmm the th km & ½ \n May ' x".split(" "),
      " ",
    );
    const texts = fc.array(fc.oneof({ arbitrary: bits, weight: 6 }, fc.string({ unit: "binary", maxLength: 2 })));
    await fc.assert(
      fc.asyncProperty(texts, async (parts) => {
        const { phones, expressionAt } = await perform(`Oh ${parts.join("")}`);
        expect([phones[0].phone, phones.at(-1)?.phone]).toEqual(["pau", "pau"]);
        const strays = phones.filter(
          ({ phone, startSeconds, endSeconds }, i) =>
            !(PHONES.includes(phone) && endSeconds > startSeconds && startSeconds === (phones[i - 1]?.endSeconds ?? 0)),
        );
        expect(strays).toEqual([]);
        let steepest = 0;
        for (let seconds = -0.1; seconds < lastOf({ phones }).endSeconds + 0.1; seconds += 0.01) {
          const ratio = expressionAt(seconds + 0.01).pitchHz / expressionAt(seconds).pitchHz;
          steepest = Math.max(steepest, Math.abs(12 * Math.log2(ratio)));
        }
        expect(steepest).toBeLessThan(1.5);
      }),
      { seed: 1, numRuns: 300 },
    );
  });
});
