// Lines of English songs, each as a score by itself, short enough for Whisper.
import { readFileSync } from "node:fs";
import { pronounce } from "../../studio/lyrics/pronounce.js";
import { readScore } from "../../studio/score/read-score.js";
import type { Score, ScoreNote } from "../../studio/score/score.js";

const SCORES = [
  "butterworth-when-i-was-one-and-twenty.musicxml",
  "foster-jeanie-with-the-light-brown-hair.mxl",
  "johnson-lift-every-voice-satb.mxl",
];
const LINES_PER_SCORE = 6;
/** After so many words, a line ends at the next punctuation or capital. */
const MIN_LINE_WORDS = 7;
const LEAD_IN_SECONDS = 0.5;

export interface SungLine {
  words: string;
  score: Score;
}

export function readSungLines(): Promise<SungLine[]> {
  return Promise.all(
    SCORES.flatMap((name) => {
      const score = readScore(readFileSync(`../shared/scores/${name}`));
      return cutIntoLines(score.notes)
        .slice(0, LINES_PER_SCORE)
        .map((notes) => lineOf(score, notes));
    }),
  );
}

function textOf(notes: readonly ScoreNote[]): string {
  return notes
    .flatMap(({ syllables }) => syllables.map(({ text, endsWord }) => text + (endsWord ? " " : "-")))
    .join("");
}

function cutIntoLines(notes: readonly ScoreNote[]): ScoreNote[][] {
  const lines: ScoreNote[][] = [[]];
  for (const note of notes) {
    const [sung, next] = [textOf(lines[lines.length - 1]), textOf([note])];
    const isBreak = next !== "" && sung.endsWith(" ") && (/\P{L} $/u.test(sung) || /^\P{L}?\p{Lu}/u.test(next));
    if (isBreak && sung.split(" ").length > MIN_LINE_WORDS) lines.push([]);
    lines[lines.length - 1].push(note);
  }
  return lines;
}

async function lineOf(score: Score, notes: readonly ScoreNote[]): Promise<SungLine> {
  const shift = LEAD_IN_SECONDS - notes[0].startSeconds;
  const { words } = await pronounce(textOf(notes), "en");
  return {
    // A recogniser writes "every" for "ev'ry".
    words: words.map(({ text }) => text.replace(/'(?=[nr][iy])/, "e")).join(" "),
    score: {
      ...score,
      notes: notes.map((note) => ({
        ...note,
        startSeconds: note.startSeconds + shift,
        endSeconds: note.endSeconds + shift,
      })),
      controls: [],
      bends: [],
    },
  };
}
