import { MelismaError } from "../../src/error.js";
import { INSTRUMENT_NAME, isOnlySingers, type Singer, singersNamed, VOCAL_NAME, VOCAL_PROGRAMS } from "./part-names.js";
import { guessSinger, singersOf } from "./shared-staff.js";
import { countOnNotes } from "./syllables.js";
import type { WrittenPart, WrittenScore } from "./written-part.js";

const LEAD_NAME = /solo|melod|\blead\b|メロディ/i;
/** Bass guitars, the double bass and the bassoon. */
const BASS_PROGRAMS = [32, 33, 34, 35, 36, 37, 38, 39, 43, 70];
/** A part with fewer than this share of the wordiest part's syllables only joins in. */
const WORDY_SHARE = 0.5;

/** The index of the part that a singer would take: by its words, then its name, its instrument and its lack of chords. */
export function findVocalPart(parts: readonly WrittenPart[]): number {
  const most = Math.max(...parts.map((part) => part.syllableCount));
  const merits = parts.map(({ staff: { name }, program, syllableCount, chordShare }) => {
    if (syllableCount < WORDY_SHARE * most) return Number.NEGATIVE_INFINITY;
    const isNamed = (pattern: RegExp): number => Number(pattern.test(name) && !INSTRUMENT_NAME.test(name));
    if (most > 0) return isNamed(LEAD_NAME);
    const isVoice = Math.max(isNamed(VOCAL_NAME), Number(VOCAL_PROGRAMS.includes(program ?? -1)));
    return 3 * isNamed(LEAD_NAME) + 2 * isVoice - Number(chordShare > 0.2);
  });
  return merits.indexOf(Math.max(...merits));
}

/** The index of the part with that number, singer, name or piece of a name. Case does not matter. */
export function findNamedPart({ parts, silentNames }: WrittenScore, wanted: string | number): number {
  const text = String(wanted).trim().toLowerCase();
  const list = (some: readonly WrittenPart[]): string =>
    some.map((part) => describePart({ number: parts.indexOf(part) + 1, name: part.name })).join(", ");
  const refusal = (cause: string): MelismaError =>
    new MelismaError("invalid-argument", `${cause}; the score has ${list(parts)}`);
  if (/^\d+$/.test(text)) {
    if (parts[Number(text) - 1]) return Number(text) - 1;
    throw refusal(`there is no part ${text}`);
  }

  const asked = isOnlySingers(text) ? singersNamed(text) : [];
  const isAsked = ({ kind, number }: Partial<Singer>): boolean =>
    asked.length === 1 && kind === asked[0].kind && (asked[0].number ?? number) === number;
  const isVoice = (part: WrittenPart): boolean => part.staff.hasWords || !BASS_PROGRAMS.includes(part.program ?? -1);
  const candidates = [
    ...parts.map((part) => ({ part, name: part.name, singers: isVoice(part) ? singersOf(part, parts) : [] })),
    ...silentNames.map((name) => ({ part: undefined, name, singers: singersNamed(name) })),
  ].map(({ part, name, singers }) => ({
    part,
    name,
    isNamed: text !== "" && name.toLowerCase() === text,
    isSinger: singers.some(isAsked),
  }));
  const tests: ((candidate: (typeof candidates)[number]) => boolean)[] = [
    ({ isNamed, isSinger }) => isNamed && isSinger,
    ({ isSinger }) => isSinger,
    ({ part }) => part !== undefined && isAsked({ kind: guessSinger(part, parts) }),
    ({ isNamed }) => isNamed,
    ({ name }) => text !== "" && name.toLowerCase().includes(text),
  ];
  for (const test of tests) {
    const found = candidates.filter(test);
    const sounding = found.flatMap(({ part }) => part ?? []);
    if (sounding.length === 1) return parts.indexOf(sounding[0]);
    if (sounding.length > 1)
      throw refusal(`${JSON.stringify(wanted)} could be any of ${list(sounding)}: give its number`);
    if (found.length > 0) throw refusal(`${JSON.stringify(found[0].name)} has only rests`);
  }
  throw refusal(`no part is named ${JSON.stringify(wanted)}`);
}

/** In a hymn, the words are often under one part for all: one on the same staff, or else the one that fits its notes best. */
export function findWordGiver(parts: readonly WrittenPart[], taker: number): number {
  const { notes } = parts[taker].perform(undefined);
  const { staff } = parts[taker];
  const hasWordedMate = parts.some((part) => part.staff === staff && part.verseCount > 0);
  const counts = parts.map((part) => {
    const words =
      part.verseCount > 0 && (part.staff === staff || !hasWordedMate) && notes.length > 0
        ? part.perform(undefined).notes
        : [];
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
