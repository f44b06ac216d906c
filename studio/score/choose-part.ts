import { MelismaError } from "../../src/error.js";
import { countOnNotes } from "./syllables.js";
import type { WrittenPart } from "./written-part.js";

const LEAD_NAME = /solo|melod|\blead\b|メロディ/i;
const VOCAL_NAME =
  /voice|vocal|\bvox\b|\bvoi?[xz]\b|\bvoce\b|\bsing|gesang|\bc[h]?ant|sopran|mezzo|\b(contr)?alto?\b|t[eé]nor|bariton|cho(ir|r)|^[satb]$|ボーカル|歌/i;
const INSTRUMENT_NAME = /sax|flute|clarinet|trombone|guitar|violin|recorder|horn|synth|piano/i;
/** Choir, voice and synthetic voice. */
const VOCAL_PROGRAMS = [52, 53, 54];
/** A part with fewer than this share of the wordiest part's syllables only joins in. */
const WORDY_SHARE = 0.5;

/** The index of the part that a singer would take: by its words, then its name, its instrument and its lack of chords. */
export function findVocalPart(parts: readonly WrittenPart[]): number {
  const most = Math.max(...parts.map((part) => part.syllableCount));
  const merits = parts.map(({ name, program, syllableCount, chordShare }) => {
    if (syllableCount < WORDY_SHARE * most) return Number.NEGATIVE_INFINITY;
    const isNamed = (pattern: RegExp): number => Number(pattern.test(name) && !INSTRUMENT_NAME.test(name));
    if (most > 0) return isNamed(LEAD_NAME);
    const isVoice = Math.max(isNamed(VOCAL_NAME), Number(VOCAL_PROGRAMS.includes(program ?? -1)));
    return 3 * isNamed(LEAD_NAME) + 2 * isVoice - Number(chordShare > 0.2);
  });
  return merits.indexOf(Math.max(...merits));
}

/** The index of the part with that number or name. Case does not matter, and a piece of one name alone will do. */
export function findNamedPart(parts: readonly WrittenPart[], wanted: string | number): number {
  const text = String(wanted).trim().toLowerCase();
  const names = parts.map((part) => part.name.toLowerCase());
  if (/^\d+$/.test(text)) {
    if (parts[Number(text) - 1]) return Number(text) - 1;
  } else if (text !== "") {
    if (names.includes(text)) return names.indexOf(text);
    const holders = names.filter((name) => name.includes(text));
    if (holders.length === 1) return names.indexOf(holders[0]);
  }
  const list = parts.map((part, i) => describePart({ number: i + 1, name: part.name })).join(", ");
  throw new MelismaError("invalid-argument", `no one part is ${JSON.stringify(wanted)}; the score has ${list}`);
}

/** In a hymn, the words are often under one part for all: the part whose syllables fall most on this one's notes. */
export function findWordGiver(parts: readonly WrittenPart[], taker: number): number {
  const { notes } = parts[taker].perform(undefined);
  const counts = parts.map((part) => {
    const words = part.verseCount > 0 && notes.length > 0 ? part.perform(undefined).notes : [];
    return countOnNotes(
      words.filter((note) => note.syllables.length > 0),
      notes,
    );
  });
  return counts.some(Boolean) ? counts.indexOf(Math.max(...counts)) : taker;
}

export function describePart({ number, name }: { number: number; name: string }): string {
  return name === "" ? `part ${number}` : `part ${number} (${name})`;
}
