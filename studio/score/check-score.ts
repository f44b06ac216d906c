import { checkNumber } from "../../src/arguments.js";
import { MelismaError } from "../../src/error.js";
import { MAX_NOTES, MAX_SCORE_SECONDS } from "./limits.js";
import type { Score, ScoreNote } from "./score.js";

/** The widest that MIDI can set. */
const MAX_BEND_SEMITONES = 130;

/** A score is plain data, so it may have been made or edited by hand. */
export function checkNotes(notes: readonly ScoreNote[]): readonly ScoreNote[] {
  const isSyllable = (syllable: { text: unknown }): boolean => typeof syllable?.text === "string";
  const isNote = (note: ScoreNote): boolean => Array.isArray(note?.syllables) && note.syllables.every(isSyllable);
  if (!Array.isArray(notes) || notes.length === 0 || notes.length > MAX_NOTES || !notes.every(isNote))
    throw new MelismaError("invalid-argument", "score must have notes, such as readScore gives");
  notes.forEach(({ startSeconds, endSeconds, midiPitch }, i) => {
    const earliest = i === 0 ? 0 : notes[i - 1].startSeconds + Number.EPSILON * MAX_SCORE_SECONDS;
    checkNumber(`notes[${i}].startSeconds`, startSeconds, earliest, MAX_SCORE_SECONDS);
    checkNumber(`notes[${i}].endSeconds`, endSeconds, startSeconds, MAX_SCORE_SECONDS);
    checkNumber(`notes[${i}].midiPitch`, midiPitch, 0, 131);
  });
  return notes;
}

/** The notes, and all that says how they are performed. */
export function checkScore(score: Score): void {
  checkNotes(score?.notes).forEach(({ velocity, endVelocity }, i) => {
    checkNumber(`notes[${i}].velocity`, velocity, 0, 127);
    checkNumber(`notes[${i}].endVelocity`, endVelocity, 0, 127);
  });
  if (!Array.isArray(score.controls) || !Array.isArray(score.bends))
    throw new MelismaError("invalid-argument", "score must have lists of controls and bends, such as readScore gives");
  score.controls.forEach((control, i) => {
    checkNumber(`controls[${i}].seconds`, control?.seconds, 0, Number.MAX_SAFE_INTEGER);
    checkNumber(`controls[${i}].value`, control.value, 0, 127);
  });
  score.bends.forEach((bend, i) => {
    checkNumber(`bends[${i}].seconds`, bend?.seconds, 0, Number.MAX_SAFE_INTEGER);
    checkNumber(`bends[${i}].semitones`, bend.semitones, -MAX_BEND_SEMITONES, MAX_BEND_SEMITONES);
  });
}
