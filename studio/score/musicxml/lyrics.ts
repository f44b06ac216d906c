import { checkLimit, MAX_LYRIC_CHARACTERS } from "../limits.js";
import type { ScoreSyllable } from "../score.js";
import { splitSyllables } from "../syllables.js";
import { child, children, type XmlElement } from "./xml-tree.js";

/** What one line of words has under one note. */
export interface Lyric {
  syllables: ScoreSyllable[];
  /** A line after it shows that it is held. */
  isExtended: boolean;
}

/** So many syllables in a row that a verse lacks are a refrain, written once. Fewer are a melisma in that verse. */
const REFRAIN_SYLLABLES = 4;

/** A note's lyrics, by the name of their line. */
export function readLyrics(note: XmlElement): Map<string, Lyric> {
  const lyrics = new Map<string, Lyric>();
  children(note, "lyric").forEach((lyric, i) => {
    // Texts with no elision between them are one syllable, in several fonts.
    const pieces = [{ text: "", endsWord: true }];
    for (const { name, text } of lyric.children) {
      const piece = pieces[pieces.length - 1];
      if (name === "syllabic") piece.endsWord = !["begin", "middle"].includes(text.trim());
      else if (name === "text") piece.text += text;
      else if (name === "elision") pieces.push({ text: "", endsWord: true });
    }
    const length = pieces.reduce((sum, { text }) => sum + text.length, 0);
    checkLimit(length, MAX_LYRIC_CHARACTERS, "characters on one note");
    const syllables = pieces.flatMap(({ text, endsWord }) => splitSyllables(text, endsWord));
    const line = lyric.attributes.number ?? lyric.attributes.name ?? String(i + 1);
    if (syllables.length > 0 && !lyrics.has(line))
      lyrics.set(line, { syllables, isExtended: child(lyric, "extend") !== undefined });
  });
  return lyrics;
}

/** The names of the lines, in the order of their verses. */
export function verseLines(notes: readonly { lyrics: Map<string, Lyric> }[]): string[] {
  const lines = new Set(notes.flatMap((note) => [...note.lyrics.keys()]));
  return [...lines].sort(new Intl.Collator("en", { numeric: true }).compare);
}

/** The syllables of each note of a performance, given the line that it should take. */
export function singVerses(
  notes: readonly { lyrics: Map<string, Lyric>; line: string; isTiedOn: boolean }[],
): ScoreSyllable[][] {
  const sung = notes.map(({ lyrics, line }) => lyrics.get(line));
  let lacking: number[] = [];
  let last: Lyric | undefined;
  const fill = (isAtEnd: boolean): void => {
    const isHeld = notes[lacking[0] - 1]?.isTiedOn || last?.isExtended || last?.syllables.at(-1)?.endsWord === false;
    if (lacking.length >= REFRAIN_SYLLABLES || !last || (isAtEnd && !isHeld))
      for (const i of lacking) [sung[i]] = notes[i].lyrics.values();
    lacking = [];
  };
  notes.forEach(({ lyrics }, i) => {
    if (sung[i]) {
      fill(false);
      last = sung[i];
    } else if (lyrics.size > 0) lacking.push(i);
  });
  fill(true);
  return sung.map((lyric) => lyric?.syllables.map((syllable) => ({ ...syllable })) ?? []);
}
