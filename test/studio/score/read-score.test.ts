import { readdirSync, readFileSync } from "node:fs";
import fc from "fast-check";
import { zipSync } from "fflate";
import { describe, expect, it } from "vitest";
import { MelismaError } from "../../../src/error.js";
import { readScore } from "../../../studio/score/read-score.js";
import { midiFile, midiNote, musicXml, note } from "../../support/scores.js";
import { describeWithShared, sharedPath } from "../../support/shared.js";

const read = (measures, options) => readScore(Buffer.from(musicXml(measures)), options);
const pitches = (score) => score.notes.map((each) => each.midiPitch);
const times = (score) => score.notes.map((each) => [each.startSeconds, each.endSeconds]);
/** A note with no syllable shows as an underscore. */
const words = (score) =>
  score.notes
    .map(({ syllables }) => syllables.map(({ text, endsWord }) => text + (endsWord ? " " : "-")).join("+") || "_")
    .join("")
    .trim();
const failure = (code, message) => expect.objectContaining({ code, message: expect.stringMatching(message) });

const FORWARD = '<barline><repeat direction="forward"/></barline>';
const BACKWARD = '<barline><repeat direction="backward"/></barline>';
const ending = (number, inner) =>
  `<barline><ending number="${number}" type="start"/></barline>${inner}<barline><ending number="${number}" type="stop"/></barline>`;
const direction = (inner) => `<direction><direction-type>${inner}</direction-type></direction>`;

describe("MusicXML", () => {
  it("follows tempo marks, with or without a sound", () => {
    const dotted =
      "<metronome><beat-unit>quarter</beat-unit><beat-unit-dot/><per-minute>c. 20</per-minute></metronome>";
    const score = read([`${note(60)}<sound tempo="60"/>${note(62)}`, direction(dotted) + note(64)]);
    expect(times(score).flat()).toEqual([0, 0.5, 0.5, 1.5, 1.5, 3.5]);
  });

  it("joins a tie across a bar line, except in the verse that has a syllable there", () => {
    const measures = [note(60, 1, ["long", "ho-"], '<tie type="start"/>'), note(60, 1, ["", "ly"])];
    expect(times(read(measures))).toEqual([[0, 1]]);
    expect(words(read(measures, { verse: 2 }))).toBe("ho-ly");
  });

  it("sings a transposing part as it sounds, the top of a chord, and no cue", () => {
    const down =
      "<attributes><transpose><chromatic>-2</chromatic><octave-change>-1</octave-change></transpose></attributes>";
    const score = read([down + note(60, 1, ["la"]) + note(67, 1, [], "<chord/>") + note(70, 1, [], "<cue/>")]);
    expect([pitches(score), words(score)]).toEqual([[53], "la"]);
  });

  it("starts the syllable on a grace note, which takes its time from the next", () => {
    const score = read([note(62, 0, [], "<grace/>") + note(60, 1, ["la"])]);
    expect([times(score).flat(), words(score)]).toEqual([[0, 0.125, 0.125, 0.5], "la _"]);
  });

  it("takes the next verse and ending on each pass, or one verse with its ending", () => {
    const measures = [
      note(59, 1, ["oh"]),
      FORWARD + note(60, 1, ["one", "two"]),
      ending(1, note(62, 1, ["first"]) + BACKWARD),
      ending(2, note(64, 1, ["last"])),
    ];
    expect(words(read(measures))).toBe("oh one first two last");
    expect(words(read(measures, { verse: 1 }))).toBe("oh one first");
    expect(words(read(measures, { verse: 2 }))).toBe("oh two last");
    expect(() => read(measures, { verse: 3 })).toThrow(failure("invalid-argument", /no verse 3.*2 verses/));
  });

  it("sings a refrain that is written once in every verse", () => {
    const refrain = ["glo-", "ry", "glo-", "ry"].map((word) => note(62, 1, [word])).join("");
    const verse = note(60, 1, ["one", "two"]);
    expect(words(read([verse, refrain, verse], { verse: 2 }))).toBe("two glo-ry glo-ry two");
  });

  it.each([
    ["two repeats", [note(60) + BACKWARD, note(61), FORWARD + note(62) + BACKWARD], [60, 60, 61, 62, 62]],
    ["a shared ending", [note(60), ending("1, 2", note(61) + BACKWARD), ending(3, note(62))], [60, 61, 60, 61, 60, 62]],
    [
      "da capo al fine",
      [note(60) + BACKWARD, `${note(61)}<sound fine="yes"/>`, `${note(62)}<sound dacapo="yes"/>`],
      [60, 60, 61, 62, 60, 61],
    ],
    [
      "dal segno al coda",
      [
        note(60),
        `<sound segno="s"/>${note(61)}<sound tocoda="c"/>`,
        `${note(62)}<sound dalsegno="s"/>`,
        `<sound coda="c"/>${note(63)}`,
      ],
      [60, 61, 62, 61, 63],
    ],
  ])("writes out %s", (_, measures, expected) => {
    expect(pitches(read(measures))).toEqual(expected);
  });

  it("turns dynamics and a hairpin into velocities", () => {
    const [soft, loud] = ["<p/>", "<f/>"].map((mark) => direction(`<dynamics>${mark}</dynamics>`));
    const [start, stop] = ["crescendo", "stop"].map((type) => direction(`<wedge type="${type}"/>`));
    const { notes } = read([soft + note(60) + start + note(60) + note(60) + stop, loud + note(60)]);
    expect(notes.flatMap((each) => [each.velocity, each.endVelocity])).toEqual([48, 48, 48, 72, 72, 96, 96, 96]);
  });

  it("offers a staff's second voice as a part, with the first one's words", () => {
    const measure = `${note(67, 1, ["la"])}<backup><duration>1</duration></backup>${note(60, 1, [], "<voice>2</voice>")}`;
    const score = read([measure], { part: "voice 2" });
    expect([pitches(score), words(score), score.warnings.length]).toEqual([[60], "la", 1]);
    expect(() => read([measure], { part: "tuba" })).toThrow(/"tuba"; the score has part 1 \(Voice\), part 2/);
  });

  it("reads a timewise score", () => {
    const measures = [60, 62].map((pitch) => `<measure><part id="P">${note(pitch)}</part></measure>`);
    expect(pitches(readScore(Buffer.from(`<score-timewise>${measures.join("")}</score-timewise>`)))).toEqual([60, 62]);
  });

  const xml = (word, encoding) => musicXml([note(60, 1, [word])], `<?xml version="1.0" encoding="${encoding}"?>`);
  it.each([
    ["UTF-16", Buffer.from(`\ufeff${xml("süß", "UTF-16")}`, "utf16le"), "süß"],
    ["UTF-16 with no mark", Buffer.from(xml("süß", "UTF-16"), "utf16le").swap16(), "süß"],
    ["Latin-1", Buffer.from(xml("süß", "ISO-8859-1"), "latin1"), "süß"],
    ["Windows-1252 that claims to be UTF-8", Buffer.from(xml("l\x92été", "UTF-8"), "latin1"), "l’été"],
    ["Shift-JIS", Buffer.from(xml("\x82\xb3", "Shift_JIS"), "latin1"), "さ"],
    ["a zip with no container", zipSync({ "a.musicxml": Buffer.from(xml("süß", "UTF-8")) }), "süß"],
  ])("reads %s", (_, bytes, word) => {
    expect(words(readScore(bytes))).toBe(word);
  });
});

describe("MIDI", () => {
  const tune = [60, 62, 64, 65].flatMap((pitch, i) => midiNote(i, 1, pitch));
  const lyrics = (texts, type = "lyrics") => texts.map((text, i) => [i, { type, text }]);

  it("follows a tempo change in the middle of a note", () => {
    const score = readScore(midiFile([[1, { type: "setTempo", microsecondsPerBeat: 1e6 }]], midiNote(0, 2, 60)));
    expect(times(score)).toEqual([[0, 1.5]]);
  });

  it("keeps velocity, controllers, and pitch bend in its stated range", () => {
    const control = (controllerType, value) => [0, { type: "controller", channel: 0, controllerType, value }];
    const bend = [1, { type: "pitchBend", channel: 0, value: -4096 }];
    const score = readScore(
      midiFile([...tune, control(101, 0), control(100, 0), control(6, 12), control(1, 99), bend]),
    );
    expect(score.bends).toEqual([{ seconds: 0.5, semitones: -6 }]);
    expect(score.controls.at(-1)).toEqual({ seconds: 0, controller: 1, value: 99 });
    expect(score.notes[0].velocity).toBe(70);
  });

  it("gives a track of words to the tune, not to a busier part or the drums", () => {
    const busy = Array.from({ length: 8 }, (_, i) => midiNote(i / 2, 0.5, 80, 1)).flat();
    const drums = [0, 1, 2, 3].flatMap((i) => midiNote(i, 1, 36, 9));
    const score = readScore(midiFile(drums, busy, tune, lyrics(["\\Hap", "py", " birth", "day"], "text")));
    expect([pitches(score), words(score)]).toEqual([[60, 62, 64, 65], "Hap-py birth-day"]);
  });

  it("finds a wordless tune by its name, and takes no remark for words", () => {
    const named = (text, events) => [[0, { type: "trackName", text }], ...events];
    const remarks = lyrics(["Made by me", "Verse 1", "Verse 2", "The end"], "text");
    const score = readScore(midiFile(remarks, named("Alto sax", midiNote(0, 1, 50)), named("Vocals", tune)));
    expect([score.part.name, score.verseCount]).toEqual(["Vocals", 0]);
  });

  it.each([
    ["UTF-8", ["h\xc3\xb6-", "re"], "hö-re __"],
    ["Latin-1", ["\xe9t-", "\xe9s"], "ét-és __"],
    ["Shift-JIS", ["\x83\x5c", "\x82\xb3"], "ソ さ __"],
    ["UTF-16", ["\xff\xfe\x55\x30", "\x4f\x30"], "さ く __"],
  ])("reads words in %s", (_, texts, expected) => {
    expect(words(readScore(midiFile([...tune, ...lyrics(texts)])))).toBe(expected);
  });

  it("makes one line of overlapping notes", () => {
    const score = readScore(midiFile([...midiNote(0, 1.25, 67), ...midiNote(0, 1, 60), ...midiNote(1, 1, 65)]));
    expect([pitches(score), times(score).flat()]).toEqual([
      [67, 65],
      [0, 0.5, 0.5, 1],
    ]);
  });
});

describe("a bad score", () => {
  const midi = midiFile([...midiNote(0, 1, 60), [0, { type: "lyrics", text: "la" }], ...midiNote(1, 1, 62)]);
  const xml = Buffer.from(musicXml([FORWARD + note(60, 1, ["la"]), ending(1, note(62) + BACKWARD)]));
  const zip = zipSync({ "a.xml": xml });
  const entities = '<!DOCTYPE a [<!ENTITY a "ha"><!ENTITY b "&a;&a;">]>';
  // A text event whose length is −8 as a 32-bit integer, which leads back to the event's own start.
  const loop = [...midi.subarray(0, 18), 0, 0, 0, 9, 0, 0xff, 1, 0x8f, 0xff, 0xff, 0xff, 0x78, 0];

  it.each([
    ["nothing", "", "unknown-format", /not a score/],
    ["a web page", "<html></html>", "unknown-format", /not a score/],
    ["another zip", zipSync({ "a.mscx": xml }), "unknown-format", /no MusicXML/],
    ["cut MIDI", midi.subarray(0, -3), "truncated", /stops/],
    ["cut XML", xml.subarray(0, -17), "truncated", /stops/],
    ["a cut zip", zip.subarray(0, 80), "damaged", /zip/],
    ["a negative length", loop, "damaged", /past its track/],
    ["rests alone", musicXml(["<note><rest/><duration>1</duration></note>"]), "invalid-argument", /no notes/],
    ["a negative duration", musicXml([note(60, -1)]), "damaged", /measure 1 has a duration/],
    ["entities", musicXml([note(60, 1, ["&b;"])], entities), "limit-exceeded", /entities/],
    ["deep XML", "<a>".repeat(100), "limit-exceeded", /levels/],
    ["a zip bomb", zipSync({ "a.xml": new Uint8Array(33 * 2 ** 20) }, { level: 1 }), "limit-exceeded", /unzipped/],
    ["an endless note", musicXml([note(60, 1e9)]), "limit-exceeded", /seconds/],
    [
      "an endless repeat",
      musicXml([`${note(60)}<barline><repeat direction="backward" times="1e15"/></barline>`]),
      "limit-exceeded",
      /repeats/,
    ],
  ])("is refused: %s", (_, bytes, code, message) => {
    expect(() => readScore(Buffer.from(bytes))).toThrow(failure(code, message));
  });

  it("gives a line of notes or a MelismaError, whatever byte is changed", () => {
    const property = fc.property(fc.constantFrom(midi, xml, zip), fc.nat(), fc.nat(255), (file, at, byte) => {
      let notes = [];
      try {
        ({ notes } = readScore(Uint8Array.from(file).with(at % file.length, byte)));
      } catch (error) {
        expect(error).toBeInstanceOf(MelismaError);
      }
      const edges = notes.flatMap((each) => [each.startSeconds, each.endSeconds]);
      expect(edges.every((seconds, i) => seconds >= (edges[i - 1] ?? 0))).toBe(true);
    });
    fc.assert(property, { seed: 1, numRuns: 1500 });
  });
});

describeWithShared("real scores", () => {
  const open = (name, options) => readScore(readFileSync(sharedPath("scores", name)), options);

  it.each([
    ["anon-ay-linda-amiga.mid", 1, 1, "Ay, lin-da +a-mi-ga que no vuel-vo +a ver-te,"],
    ["bach-jesu-joy-text-events.mid", 1, 1, "Je-sus joy of man's de-sir-ing Ho-ly wis-dom, love ___most"],
    ["brahms-wiegenlied.mxl", 1, 2, "ge-weckt. Gu-ten A-bend, gut Nacht, von _Eng-lein"],
    ["butterworth-when-i-was-one-and-twenty.musicxml", 1, 1, "When I was one-and-twen-ty I heard"],
    ["foster-jeanie-with-the-light-brown-hair.mxl", 1, 2, "soft sum-mer air I long for Jean-nie"],
    ["handel-hallelujah.mid", 6, 1, "for the Lord God om-ni-po-tent reign-eth,"],
    ["johnson-lift-every-voice-satb.mxl", 1, 3, "Lift ev-'ry voice and sing,"],
    ["liliuokalani-aloha-oe.mxl", 5, 2, "Ha-a-heo ka u-a"],
    ["mary-karaoke.kar", 1, 1, "Ma-ry was a lit-tle lame, Lit-tle"],
    ["schubert-ave-maria.mid", 1, 1, "A-ve Ma-ri-_a! Jung-____frau _mild, Er-hö-re"],
    ["suite-elisions.xml", 1, 1, "a b +c d +e f +g +h"],
    ["suite-melisma.xml", 1, 1, "Me-___lis-ma. _"],
    ["suite-multiple-verses.xml", 1, 3, "Tra-la-la, ja! _Tra-_ra..."],
  ])("%s has its vocal part, verses and words", (name, part, verseCount, text) => {
    const score = open(name);
    expect([score.part.number, score.verseCount]).toEqual([part, verseCount]);
    expect(words(score)).toContain(text);
  });

  it("gives a wordless alto the chorus's words, not the soloist's", () => {
    expect(words(open("liliuokalani-aloha-oe.mxl", { part: "alto", verse: 2 }))).toMatch(/^Fare-well to thee,/);
  });

  it("finds the same melody in each PJS song's MIDI and MusicXML", () => {
    const folder = sharedPath("corpus", "pjs");
    const names = readdirSync(folder).filter((name) => name.endsWith(".mid"));
    expect(names).toHaveLength(40);
    for (const name of names) {
      // Two of the pairs differ in whether a repeated note is tied.
      const [midi, xml] = [name, name.replace(".mid", ".musicxml")].map((file) =>
        pitches(readScore(readFileSync(`${folder}/${file}`))).filter((pitch, i, all) => pitch !== all[i - 1]),
      );
      expect(xml, name).toEqual(midi);
    }
  });
});
