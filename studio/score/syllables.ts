import { checkLimit, MAX_LYRIC_CHARACTERS } from "./limits.js";
import type { ScoreNote, ScoreSyllable } from "./score.js";
import { indexAt } from "./tempo-map.js";

/** Spaces, and the ties and underscores that join two words on one note. */
const ELISION = /(?:[\s\u203f_~\p{Cc}]|\u035c)+/u;
const VERSE_NUMBER = /^\s*\d{1,2}[.)]\s*(?=\D)/;
const SOUNDED = /[\p{L}\p{N}]/u;
const HYPHENS = /^[-\u2010]+|[-\u2010]+$/g;
/** A syllable this near to the start of a note belongs to it. */
export const ON_NOTE_SECONDS = 0.06;

export function endsWithHyphen(text: string): boolean {
  return /[-\u2010]$/.test(text.trimEnd());
}

/** The syllables in the text under one note. A mere sign, such as `*` or `-` for a held syllable, gives none. */
export function splitSyllables(text: string, endsWord: boolean): ScoreSyllable[] {
  checkLimit(text.length, MAX_LYRIC_CHARACTERS, "characters on one note");
  const pieces = text
    .normalize("NFC")
    .replace(VERSE_NUMBER, "")
    .split(ELISION)
    .filter((piece) => SOUNDED.test(piece));
  return pieces.map((piece, i) => ({
    text: piece.replace(HYPHENS, ""),
    endsWord: i < pieces.length - 1 ? !endsWithHyphen(piece) : endsWord && !endsWithHyphen(text),
  }));
}

/** The syllables that are sung at one time. */
export interface TimedWords {
  startSeconds: number;
  syllables: ScoreSyllable[];
}

/** Of the note that starts nearest to a time. */
export function nearestIndex(notes: readonly ScoreNote[], seconds: number): number {
  const before = Math.max(
    0,
    indexAt(notes, seconds, (note) => note.startSeconds),
  );
  const after = notes[before + 1];
  return after && after.startSeconds - seconds < seconds - notes[before].startSeconds ? before + 1 : before;
}

/** How many of the words fall on the start of a note. */
export function countOnNotes(words: readonly TimedWords[], notes: readonly ScoreNote[]): number {
  return words.filter(
    ({ startSeconds }) =>
      Math.abs(notes[nearestIndex(notes, startSeconds)].startSeconds - startSeconds) <= ON_NOTE_SECONDS,
  ).length;
}

/** Gives each syllable to the note that starts nearest to it, unless that is further off than `reachSeconds`. */
export function placeWords(words: readonly TimedWords[], notes: readonly ScoreNote[], reachSeconds: number): void {
  for (const { startSeconds, syllables } of words) {
    const note = notes[nearestIndex(notes, startSeconds)];
    if (Math.abs(note.startSeconds - startSeconds) > reachSeconds) continue;
    for (const syllable of syllables) note.syllables.push({ ...syllable });
  }
}
