import type { Score, ScoreNote } from "./score.js";

/** A part as either format gives it, before one is chosen. */
export interface WrittenPart {
  name: string;
  /** Of General MIDI, from 0. */
  program: number | undefined;
  verseCount: number;
  syllableCount: number;
  /** The share of its notes that sound under another. */
  chordShare: number;
  /** Its top line, with one verse or with them in turn. */
  perform(verse: number | undefined): Pick<Score, "notes" | "controls" | "bends">;
}

/** Notes that start this close together are a chord. */
const CHORD_SECONDS = 0.02;

/** The highest note of each chord, with no overlaps. A note that lies mostly under a held one is another voice. */
export function topLine<Note extends Pick<ScoreNote, "startSeconds" | "endSeconds" | "midiPitch">>(
  notes: readonly Note[],
): Note[] {
  const line: Note[] = [];
  for (const note of notes.toSorted((a, b) => a.startSeconds - b.startSeconds || b.midiPitch - a.midiPitch)) {
    const last = line.at(-1);
    if (last && last.endSeconds > note.startSeconds) {
      if (note.midiPitch < last.midiPitch && last.endSeconds > (note.startSeconds + note.endSeconds) / 2) continue;
      if (note.startSeconds - last.startSeconds < CHORD_SECONDS) line.pop();
      else last.endSeconds = note.startSeconds;
    }
    line.push({ ...note });
  }
  return line;
}
