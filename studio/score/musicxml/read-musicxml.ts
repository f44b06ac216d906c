import { checkLimit, MAX_MEASURES, MAX_PARTS } from "../limits.js";
import type { WrittenPart } from "../written-part.js";
import { verseLines } from "./lyrics.js";
import { type Measure, MeasureReader, type WrittenNote } from "./measures.js";
import { type Bar, performVoice } from "./perform.js";
import { readSigns, unrollRepeats, type Visit } from "./repeats.js";
import { child, children, notAScore, numberIn, parseXml, type XmlElement } from "./xml-tree.js";

/** A second voice on a part's staves is a part of its own if it has this share of the first one's notes. */
const OWN_VOICE_SHARE = 0.3;
/** As many as a closed score has. */
const MAX_VOICES = 4;

/** The parts in the score's order, and then their further voices, so that part numbers are the printed ones. */
export function readMusicXml(bytes: Uint8Array): WrittenPart[] {
  const root = parseXml(bytes);
  const elements = measuresByPart(root);
  checkLimit(elements.size, MAX_PARTS, "parts");
  const count = Math.max(0, ...[...elements.values()].map((measures) => measures.length));
  checkLimit(count, MAX_MEASURES, "measures");
  const parts = [...elements].map(([id, measures]) => {
    const reader = new MeasureReader();
    const entry = children(child(root, "part-list"), "score-part").find((part) => part.attributes.id === id);
    return { entry, measures: measures.map((measure) => reader.read(measure)) };
  });
  const across = <T>(lists: T[][], index: number): T[] => lists.flatMap((list) => list.slice(index, index + 1));
  const [allElements, allMeasures] = [[...elements.values()], parts.map((part) => part.measures)];
  const bars = Array.from({ length: count }, (_, i) => joinBar(across(allMeasures, i)));
  const visits = unrollRepeats(bars.map((_, i) => readSigns(across(allElements, i))));
  const versed = passagesWithVerses(allMeasures, visits);

  const voices = parts.map(({ entry, measures }) =>
    splitVoices(measures).map((voice, i): WrittenPart => {
      const notes = voice.flatMap((measure) => measure.notes);
      const lines = verseLines(notes);
      const name = child(entry, "part-name")?.text.trim() ?? "";
      const program = numberIn(child(entry, "midi-instrument"), "midi-program");
      return {
        name: i === 0 ? name : `${name} voice ${i + 1}`,
        program: program === undefined ? undefined : program - 1,
        verseCount: lines.length,
        syllableCount: notes.filter((note) => note.lyrics.size > 0).length,
        chordShare: 1 - notes.length / notes.reduce((sum, note) => sum + 1 + note.underCount, 0),
        perform: (verse) => {
          const route = verse === undefined ? visits : oneVerse(visits, versed, verse);
          const lineOf = (pass: number): string => lines[((verse ?? pass) - 1) % lines.length];
          return { notes: performVoice(voice, bars, route, lineOf), controls: [], bends: [] };
        },
      };
    }),
  );
  return [...voices.flatMap((each) => each.slice(0, 1)), ...voices.flatMap((each) => each.slice(1))];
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

/** The first is the voice with the most words. Where a voice is silent for a measure, it sings with the one that is not. */
function splitVoices(measures: readonly Measure[]): Measure[][] {
  const voices = new Map<string, { noteCount: number; wordCount: number }>();
  for (const { voice, lyrics } of measures.flatMap((measure) => measure.notes)) {
    const { noteCount = 0, wordCount = 0 } = voices.get(voice) ?? {};
    voices.set(voice, { noteCount: noteCount + 1, wordCount: wordCount + Math.sign(lyrics.size) });
  }
  const ranked = [...voices].sort(([, a], [, b]) => b.wordCount - a.wordCount);
  return ranked
    .filter(([, { noteCount }]) => noteCount >= OWN_VOICE_SHARE * ranked[0][1].noteCount)
    .slice(0, MAX_VOICES)
    .map(([name]) => measures.map((measure) => ({ ...measure, notes: notesOfVoice(measure.notes, name) })));
}

function notesOfVoice(notes: readonly WrittenNote[], name: string): WrittenNote[] {
  const sung = notes.find((note) => note.voice === name) ?? notes.find((note) => note.lyrics.size > 0);
  return notes.filter((note) => note.voice === sung?.voice);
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
