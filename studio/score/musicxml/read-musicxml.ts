import { checkLimit, MAX_MEASURES, MAX_PARTS } from "../limits.js";
import { meanPitch } from "../shared-staff.js";
import type { WrittenPart, WrittenScore } from "../written-part.js";
import { verseLines } from "./lyrics.js";
import { type Measure, MeasureReader } from "./measures.js";
import { type Bar, performVoice } from "./perform.js";
import { readSigns, unrollRepeats, type Visit } from "./repeats.js";
import { notesIn, splitLines } from "./voices.js";
import { child, children, notAScore, numberIn, parseXml, type XmlElement } from "./xml-tree.js";

/** The parts in the score's order, and then their further voices, so that part numbers are the printed ones. */
export function readMusicXml(bytes: Uint8Array): WrittenScore {
  const root = parseXml(bytes);
  const elements = measuresByPart(root);
  checkLimit(elements.size, MAX_PARTS, "parts");
  const count = Math.max(0, ...[...elements.values()].map((measures) => measures.length));
  checkLimit(count, MAX_MEASURES, "measures");
  const parts = [...elements].map(([id, measures]) => {
    const reader = new MeasureReader();
    const entry = children(child(root, "part-list"), "score-part").find((part) => part.attributes.id === id);
    return {
      entry,
      name: child(entry, "part-name")?.text.trim() ?? "",
      measures: measures.map((measure) => reader.read(measure)),
    };
  });
  const across = <T>(lists: T[][], index: number): T[] => lists.flatMap((list) => list.slice(index, index + 1));
  const [allElements, allMeasures] = [[...elements.values()], parts.map((part) => part.measures)];
  const bars = Array.from({ length: count }, (_, i) => joinBar(across(allMeasures, i)));
  const visits = unrollRepeats(bars.map((_, i) => readSigns(across(allElements, i))));
  const versed = passagesWithVerses(allMeasures, visits);

  const voices = parts.map(({ entry, name, measures }) => {
    const program = numberIn(child(entry, "midi-instrument"), "midi-program");
    const hasWords = notesIn(measures).some((note) => note.lyrics.size > 0);
    const staff = { name, program: program === undefined ? undefined : program - 1, hasWords };
    return splitLines(measures, staff).map((voice, i): WrittenPart => {
      const notes = notesIn(voice);
      const lines = verseLines(notes);
      return {
        name: i === 0 ? name : `${name} voice ${i + 1}`,
        staff,
        program: staff.program,
        meanPitch: meanPitch(notes),
        unsungCount: notes.reduce((sum, note) => sum + note.underCount, 0),
        verseCount: lines.length,
        syllableCount: notes.filter((note) => note.lyrics.size > 0).length,
        chordShare: 1 - notes.length / notes.reduce((sum, note) => sum + 1 + note.underCount, 0),
        perform: (verse) => {
          const route = verse === undefined ? visits : oneVerse(visits, versed, verse);
          const lineOf = (pass: number): string => lines[((verse ?? pass) - 1) % lines.length];
          return { notes: performVoice(voice, bars, route, lineOf), controls: [], bends: [] };
        },
      };
    });
  });
  return {
    parts: [...voices.flatMap((each) => each.slice(0, 1)), ...voices.flatMap((each) => each.slice(1))],
    silentNames: parts.filter((_, i) => voices[i].length === 0).map((part) => part.name),
  };
}

/** MusicXML has measures within parts, or parts within measures. */
function measuresByPart(root: XmlElement): Map<string | undefined, XmlElement[]> {
  if (root.name === "score-partwise")
    return new Map(children(root, "part").map((part) => [part.attributes.id, children(part, "measure")]));
  if (root.name !== "score-timewise") throw notAScore();
  const parts = new Map<string | undefined, XmlElement[]>();
  for (const measure of children(root, "measure")) {
    for (const part of children(measure, "part")) {
      const measures = parts.get(part.attributes.id) ?? [];
      measures.push({ ...part, attributes: measure.attributes });
      parts.set(part.attributes.id, measures);
    }
  }
  return parts;
}

/** A measure lasts as long as what it holds, which may be an upbeat; an empty one, as its time signature says. */
function joinBar(measures: readonly Measure[]): Bar {
  return {
    lengthQuarters: Math.max(...measures.map((measure) => measure.lengthQuarters)) || measures[0].fullQuarters,
    tempos: measures.flatMap((measure) => measure.tempos).sort((a, b) => a.quarters - b.quarters),
  };
}

/** The passages that have several lines of words under one note, in any part; each with its count of passes. */
function passagesWithVerses(parts: readonly Measure[][], visits: readonly Visit[]): Map<number, number> {
  const worded = new Set<number>();
  for (const measures of parts)
    for (const [i, { notes }] of measures.entries()) if (notes.some((note) => note.lyrics.size > 1)) worded.add(i);
  const passes = new Map(visits.filter(({ measure }) => worded.has(measure)).map(({ passage }) => [passage, 1]));
  for (const { passage, pass } of visits)
    if (passes.has(passage)) passes.set(passage, Math.max(pass, passes.get(passage) ?? 1));
  return passes;
}

/** A passage that is repeated for its verses is sung once, with the ending of that verse. */
function oneVerse(visits: readonly Visit[], versed: ReadonlyMap<number, number>, verse: number): Visit[] {
  return visits.filter(
    ({ passage, pass }) => pass === Math.min(verse, versed.get(passage) ?? 0) || !versed.has(passage),
  );
}
