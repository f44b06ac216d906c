import { describe, expect, it } from "vitest";
import { readScore } from "../../../studio/score/read-score.js";
import { performScore } from "../../../studio/sing/song/perform-score.js";
import { midiFile, midiNote, note } from "../../support/scores.js";

function xml(...parts) {
  const list = parts.map(([name], i) => `<score-part id="P${i}"><part-name>${name}</part-name></score-part>`);
  const bodies = parts.map(
    ([, ...measures], i) => `<part id="P${i}">${measures.map((each) => `<measure>${each}</measure>`).join("")}</part>`,
  );
  return Buffer.from(`<score-partwise><part-list>${list.join("")}</part-list>${bodies.join("")}</score-partwise>`);
}
const sung = (bytes, part?) =>
  readScore(bytes, { part })
    .notes.map(({ midiPitch, syllables }) => midiPitch + (syllables[0]?.text ?? ""))
    .join(" ");
const chord = (pitches, word?) =>
  pitches.map((pitch, i) => (i ? note(pitch, 1, [], "<chord/>") : note(pitch, 1, word ? [word] : []))).join("");
const second = (pitch) => note(pitch, 1, [], "<voice>2</voice>");
const back = (quarters) => `<backup><duration>${quarters}</duration></backup>`;
const rest = (voice) => `<note><rest/><duration>1</duration><voice>${voice}</voice></note>`;
const track = (text, ...events) => [[0, { type: "trackName", text }], ...events.flat()];
const WORDS = ["a", "men", "now"].map((text, i) => [i, { type: "lyrics", text }]);

describe("two singers on a staff", () => {
  const top = note(67, 1, ["a"]) + note(65, 1, ["men"]) + note(69, 1, ["now"]);
  const notes = (pitches, channel = 0) => pitches.flatMap((pitch, i) => midiNote(i, 1, pitch, channel));
  const forms = {
    chords: (name) => xml([name, chord([64, 67], "a") + chord([65], "men") + chord([69, 60], "now")]),
    voices: (name) => xml([name, top + back(3) + [64, 65, 60].map(second).join("")]),
    both: (name) =>
      xml([name, chord([64, 67], "a"), note(65, 1, ["men"]) + note(69, 1, ["now"]) + back(1) + second(60)]),
    MIDI: (name) => midiFile(track(name, notes([67, 65, 69]), midiNote(0, 1, 64), midiNote(2, 1, 60), WORDS)),
  };
  describe.each(Object.entries(forms))("as %s", (_, make) => {
    it.each([
      ...["Soprano Alto", "S/A", "SA", "Women", ""].map((name) => [name, "soprano", "alto"]),
      ...["Tenor Bass", "TB", "Men"].map((name) => [name, "tenor", "bass"]),
      ["Tenor I/II", "tenor 1", "T2"],
    ])("are both found in %j", (name, upper, lower) => {
      const bytes = make(name);
      for (const part of [undefined, 1, upper]) expect(sung(bytes, part)).toBe("67a 65men 69now");
      for (const part of [2, lower]) expect(sung(bytes, part)).toBe("64a 65men 60now");
      expect(readScore(bytes).warnings).toEqual([]);
    });
  });

  it("have a MIDI channel each", () => {
    expect(sung(midiFile(track("S/A", notes([64, 65, 60]), notes([67, 65, 69], 1), WORDS)), "soprano")).toMatch(/^67a/);
  });

  it("keep a held unison in MIDI while the other moves", () => {
    const bytes = midiFile(track("SA", midiNote(0, 2, 64), notes([64, 67])));
    expect([sung(bytes, "soprano"), sung(bytes, "alto")]).toEqual(["64 67", "64"]);
  });

  it("keep their own rests", () => {
    expect(sung(xml(["SA", top + back(3) + second(64) + rest(2) + second(60)]), "alto")).toBe("64a 60now");
  });

  it("take the words of the staff above, in an unnamed hymn", () => {
    const bytes = xml(["", chord([64, 67], "a") + chord([65], "men")], ["", chord([48, 55]) + chord([53])]);
    expect([sung(bytes, "tenor"), sung(bytes, "bass")]).toEqual(["55a 53men", "48a 53men"]);
  });

  it("are not looked for in a piano, and lost notes bring a warning", () => {
    const { parts, warnings } = readScore(xml(["Piano", chord([60, 64])]));
    expect([parts.length, warnings]).toEqual([1, [expect.stringMatching(/has chords.*1 note is/)]]);
    expect(readScore(xml(["Women", chord([60, 64, 67], "a")])).warnings).toEqual([expect.stringMatching(/has chords/)]);
  });
});

describe("a part's name", () => {
  const names = ["Double Bass", "Bassoon", "Alto Sax", "Sop.", "Mezzo-soprano", "A.", "Ten. 1", "Tenor II", "B"];
  const bytes = xml(...names.map((name) => [name, note(60)]), ["Baritone", rest(1)]);

  it.each(Object.entries({ soprano: 4, mezzo: 5, alto: 6, "Tenor I": 7, t2: 8, bass: 9, bassoon: 2, sax: 3 }))(
    "is found by %s",
    (part, number) => expect(readScore(bytes, { part }).part.number).toBe(number),
  );

  it("means the singer before a bass guitar", () => {
    const guitar = track("Bass", [[0, { type: "programChange", channel: 0, programNumber: 33 }]], midiNote(0, 1, 40));
    expect(sung(midiFile(guitar, track("B", midiNote(0, 1, 48, 1))), "bass")).toBe("48");
  });

  it.each([
    ["tuba", 'no part is named "tuba"'],
    ["tenor", '"tenor" could be any of part 7 (Ten. 1), part 8 (Tenor II): give its number'],
    [99, "there is no part 99"],
    ["baritone", '"Baritone" has only rests'],
  ])("is refused for %s", (part, cause) => {
    expect(() => readScore(bytes, { part })).toThrow(`${cause}; the score has part 1 (Double Bass), part 2`);
  });
});

it("names a note that no voice can sing by its time", async () => {
  const score = readScore(xml(["Voice", note(60) + note(62) + note(108)]));
  await expect(performScore(score)).rejects.toThrow("note 3, at 1.0 s, is too high");
});
