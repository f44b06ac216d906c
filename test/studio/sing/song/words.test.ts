import { describe, expect, it } from "vitest";
import { type PerformedScore, performScore } from "../../../../studio/sing/song/perform-score.js";
import { scoreOf, worded } from "./written-score.js";

/** The phones, with `'` before each that starts on a beat. */
function spelt({ performance, notes }: PerformedScore): string {
  const beats = new Set(notes.map((note) => note.startSeconds));
  const sung = performance.phones.slice(1, -1);
  return sung.map(({ phone, startSeconds }) => (beats.has(startSeconds) ? `'${phone}` : phone)).join(" ");
}

describe("a score's words", () => {
  it.each([
    ["heav'n- ly ev- 'ry", "hh 'eh v n l 'iy 'eh v r 'iy"],
    ["bless- ed lov- ed", "b l 'eh s 'ih d l 'ah v 'ih d"],
    ["fi- re fire _", "f 'ay 'er f 'ay r"],
    ["the glo- rious sal- va- ti- on", "dh 'ah g l 'ao r y 'ah s 'ae l v 'ey sh 'ih 'ah n"],
    ["the earth and wind", "dh 'iy 'er th 'ae n d w 'ih n d"],
    ["Mary _ with th'~e- ter- nal", "m 'eh r 'iy w 'ih dh 'ih t 'er n 'ah l"],
    ["the as- pir ing", "dh 'iy 'ah s p 'ay r 'ih ng"],
    ["Hmm _ ooh", "hh 'm 'uw"],
    ["き っ と さ ん ぽ ー", "k 'i cl t 'o s 'a 'N p 'o"],
    ["きゃっ かん で す き み は", "ky 'a cl k 'a N d 'e s 'u k 'i m 'i w 'a"],
    ["そ う の う た", "s 'o 'o n 'o 'u t 'a"],
    ["sa- ku- ra kit- te", "s 'a k 'u r 'a k 'i cl t 'e"],
    ["_ _ _", "'aa"],
  ])("sings %s", async (text, phones) => {
    const performed = await performScore(scoreOf(worded(text)));
    expect([spelt(performed), performed.warnings]).toEqual([phones, []]);
  });

  it.each([
    ["que vuel- vo~a lle- var el", "k 'e b w 'e l b 'o a y 'e b 'a r 'e l"],
    ["und die Zeit steht", "'u n t d 'i ts 'a i t sh t 'e t"],
    ["qui est in coe- lis", "k w 'i 'e s t 'i n ch 'e l 'i s"],
  ])("guesses %s, with one warning", async (text, phones) => {
    const performed = await performScore(scoreOf(worded(text)), { language: "other" });
    expect([spelt(performed), performed.warnings]).toEqual([phones, [expect.stringContaining("spelling")]]);
  });

  it("names unknown words in one warning", async () => {
    const { warnings } = await performScore(scoreOf(worded("you and the zorb- lat and my frunk")));
    expect(warnings).toEqual([expect.stringContaining('"zorblat", "frunk"')]);
  });

  it('sings what it cannot read on "ah"', async () => {
    const performed = await performScore(scoreOf(worded("愛 し て ♪ 空(そ)")));
    expect(spelt(performed)).toBe("'a sh 'i t 'e 'aa s 'o");
    expect(performed.warnings).toEqual([expect.stringContaining('"愛", "♪"; write kanji in kana')]);
  });
});

describe("lyrics in place of the score's", () => {
  const sing = (lyrics: string, written: string) => performScore(scoreOf(worded(written)), { lyrics });

  it.each([
    ["Amazing grace", "a a a a", "'ah m 'ey z 'ih ng g r 'ey s", "1111"],
    ["1. A - ma- _ zing,\r\n“grace”_", "a a a a a a", "'ah m 'ey z 'ih ng g r 'ey s", "110110"],
    ["a_ma__zing", "a a a a a a", "'ah m 'ey z 'ih ng", "101001"],
    ["the star-spangled", "a a a a", "dh 'ah s t 'aa r s p 'ae ng g 'ah l d", "1111"],
    ["ぼくはがっこう はは", "a a a a a a a a", "b 'o k 'u w 'a g 'a cl k 'o 'o h 'a h 'a", "11111111"],
    ["\ufeffmy\0love", "a a", "m 'ay l 'ah v", "11"],
    ["my true love", "a _ a _ a", "m 'ay t r 'uw l 'ah v", "10101"],
    ["きっと らーめん", "a a a a a a", "k 'i cl t 'o r 'a m 'e 'N", "111011"],
  ])("fits %j", async (lyrics, written, phones, starts) => {
    const performed = await sing(lyrics, written);
    expect([spelt(performed), performed.warnings]).toEqual([phones, []]);
    expect(performed.notes.map((note) => Number(note.startsSyllable)).join("")).toBe(starts);
  });

  it("says if there are too few or too many", async () => {
    const few = await sing("love", "a a a");
    expect([spelt(few), few.warnings]).toEqual(["l 'ah v 'aa", [expect.stringContaining("1 syllable for 3 notes")]]);
    const many = await sing("my true love", "a a");
    expect([spelt(many), many.warnings]).toEqual(["m 'ay t r 'uw", [expect.stringContaining("left out")]]);
  });
});
