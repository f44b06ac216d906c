import type { Score, ScoreNote } from "../../../../studio/score/score.js";

export function scoreOf(notes: Partial<ScoreNote>[], more: Partial<Score> = {}): Score {
  const part = { number: 1, name: "" };
  const full = notes.map((note, i) => ({
    startSeconds: 1 + i / 2,
    endSeconds: 1.5 + i / 2,
    midiPitch: 60 + (i % 2),
    velocity: 80,
    endVelocity: note.velocity ?? 80,
    syllables: [],
    ...note,
  }));
  return { part, parts: [part], verseCount: 1, notes: full, controls: [], bends: [], warnings: [], ...more };
}

/** A note for each piece between spaces: `-` ends one inside a word, `~` is an elision, and `_` has no syllable. */
export function worded(text: string): Partial<ScoreNote>[] {
  return text.split(" ").map((piece) => ({
    syllables:
      piece === "_"
        ? []
        : piece.split("~").map((each) => ({ text: each.replace(/-$/, ""), endsWord: !each.endsWith("-") })),
  }));
}
