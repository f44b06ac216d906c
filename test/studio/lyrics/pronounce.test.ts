import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { MelismaError } from "../../../src/error.js";
import { PHONES } from "../../../studio/lyrics/phones.js";
import { pronounce } from "../../../studio/lyrics/pronounce.js";

const phonesOf = async (text, language?) =>
  (await pronounce(text, language)).words.flatMap((word) => word.phones).join(" ");
const wordsOf = async (text) => (await pronounce(text)).words.map((word) => word.text).join(" ");

describe("English", { timeout: 30_000 }, () => {
  test.each([
    ["Amazing grace!", "ax m ey z ih ng g r ey s"],
    ["A-ma-zing grace", "ax m ey z ih ng g r ey s"],
    ["A - ma - zing grace___", "ax m ey z ih ng g r ey s"],
    ["don’t “stop”", "d ow n t s t aa p"],
    ["'hold' my hand", "hh ow l d m ay hh ae n d"],
    ["the lov'd one sleepeth", "dh ax l ah v d w ah n s l iy p ih th"],
    ["keep wanderin'", "k iy p w aa n d er ih n"],
    ["my looooove", "m ay l ah v"],
    ["[Chorus]\n[00:12.30]my café", "m ay k ax f ey"],
    ["my constructor", "m ay k ax n s t r ah k t er"],
  ])("%s", async (text, phones) => {
    expect(await phonesOf(text)).toBe(phones);
    expect((await pronounce(text)).warnings).toEqual([]);
  });

  test.each([
    ["when I was one-and-twenty", "when I was one and twenty"],
    ["Verse 1:\nlift ev-'ry voice", "lift ev'ry voice"],
    ["1. Take 99 steps", "Take ninety nine steps"],
    ["the 4th of 1905", "the fourth of nineteen oh five"],
    ["1,500 & 2.5 in the 60s", "one thousand five hundred and two point five in the sixties"],
  ])("reads %s", async (text, words) => expect(await wordsOf(text)).toBe(words));

  test("keeps other pronunciations, stresses and punctuation", async () => {
    const [read, again] = (await pronounce("read again,\r\nplease")).words;
    expect([read.phones, ...read.variants].map((phones) => phones.join(" ")).sort()).toEqual(["r eh d", "r iy d"]);
    expect([read.after, again.after, again.stresses]).toEqual([" ", ",\n", [0, 1]]);
  });

  test("guesses an unknown word, and names it", async () => {
    const { words, warnings } = await pronounce("the moon is so flimsome and snarpy");
    expect(words.at(-1).phones.join(" ")).toBe("s n aa r p iy");
    expect(warnings).toEqual([expect.stringContaining('"flimsome", "snarpy"')]);
  });
});

describe("Japanese", () => {
  test.each([
    ["きょうは ちょっと", "ky o u h a ch o cl t o"],
    ["ファンタジー", "f a N t a j i"],
    ["ﾊﾟｰﾃｨｰ", "p a t i"],
    ["ウィンドウ、シェフ", "w i N d o u sh e f u"],
    ["つづく こゝろ いすゞ", "ts u z u k u k o k o r o i s u z u"],
    ["か\u3099っこう", "g a cl k o u"],
    ["あぁ ねぇ", "a n e"],
    ["空(そら)を", "s o r a o"],
    ["300えん", "s a N by a k u e N"],
    ["10020えん", "i ch i m a N n i j u u e N"],
    ["kon'ya matcha o nonde shimbun", "k o N y a m a cl ch a o n o N d e sh i N b u N"],
    ["Tōkyō no tuki, konnichiwa", "t o ky o n o ts u k i k o N n i ch i w a"],
    ["きみの home", "k i m i n o hh ow m"],
  ])("%s", async (text, phones) => {
    expect(await phonesOf(text)).toBe(phones);
    expect((await pronounce(text)).language).toBe("ja");
  });

  test("leaves particles and long vowels to the recording", async () => {
    const { words } = await pronounce("そうはへ");
    expect(words.map((word) => word.variants)).toEqual([[], [["o"]], [["w", "a"]], [["e"]]]);
  });

  test("refuses kanji, and says where", () =>
    expect(pronounce("さくら\n弥生の")).rejects.toThrow(/line 2 .*kanji \("弥生"\).*kana or romaji/));
});

describe("the language", () => {
  test.each([
    ["take me home", "en"],
    ["ah", "en"],
    ["sakura sakura", "ja"],
    ["yuki ga furu yoru ni", "ja"],
    ["s a k u r a pau", "phones"],
    ["HH AH0 L OW1", "phones"],
    ["Stille Nacht, heilige Nacht, alles schläft, einsam wacht", "other"],
    ["Caro mio ben, credimi almen, senza di te languisce il cor", "other"],
    ["Калинка моя", "other"],
  ])("of %s is %s", async (text, language) => expect((await pronounce(text)).language).toBe(language));

  test("can be forced", async () => {
    expect(await phonesOf("take", "ja")).toBe("t a k e");
    expect(await phonesOf("take", "en")).toBe("t ey k");
    await expect(pronounce("t a xx", "phones")).rejects.toThrow(/unknown phones: "xx"/);
  });

  test("goes by spelling if it is another, with a warning", async () => {
    expect(await phonesOf("Калинка моя")).toBe("k a l i ng k a m o y a");
    expect((await pronounce("Agnus Dei", "other")).warnings).toEqual([expect.stringContaining("guessed")]);
  });

  test("tells the Japanese N from ARPAbet's", async () => {
    expect(await phonesOf("h o N")).toBe("h o N");
    expect(await phonesOf("N OW1")).toBe("n ow");
  });
});

describe("files", () => {
  const text = "don’t go\r\nsee café\r\n";
  test.each([
    ["UTF-8 with a mark", Buffer.from(`\ufeff${text}`)],
    ["UTF-16", Buffer.from(`\ufeff${text}`, "utf16le")],
    ["big-endian UTF-16 with no mark", Buffer.from(text, "utf16le").swap16()],
    ["Windows-1252", Buffer.from(text.replace("’", "\x92"), "latin1")],
  ])("in %s", async (_, bytes) => expect(await wordsOf(bytes)).toBe("don't go see café"));

  test("in Shift-JIS", async () => expect(await phonesOf(Buffer.from("82b382ad82e7", "hex"))).toBe("s a k u r a"));
  test("of labels", async () => expect(await phonesOf("0 10 sil\n10 20 k\n20 30 a\n")).toBe("pau k a"));
  test("that are not text", () => expect(pronounce(Buffer.from("RIFF\x01\0\0\0"))).rejects.toThrow(/not plain text/));
  test("with no words", () => expect(pronounce(" ... \n")).rejects.toThrow(/no words/));
});

test("any text gives known phones, or a clear error", async () => {
  const pieces = fc.constantFrom(..."aeiouhnstyk'-. \n019ゃっーんきふぁヴゞéЖ");
  const texts = fc.oneof(fc.string({ unit: pieces }), fc.string({ unit: "grapheme" }));
  const property = fc.asyncProperty(texts, fc.constantFrom(undefined, "en", "ja", "other"), async (text, language) => {
    const result = await pronounce(text, language).catch((error) => error);
    if (result instanceof MelismaError) return;
    for (const phones of result.words.flatMap((word) => [word.phones, ...word.variants])) {
      expect(phones).not.toEqual([]);
      expect(PHONES).toEqual(expect.arrayContaining(phones));
    }
  });
  await fc.assert(property, { seed: 1, numRuns: 500 });
});
