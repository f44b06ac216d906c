import { clamp } from "../../../src/dsp/scales.js";
import type { ScoreNote } from "../../score/score.js";
import type { SongSettings } from "./limits.js";

/** Programs release a MIDI note up to a tenth early. Such a gap is no rest, within these bounds. */
const LEGATO_SHARE = 0.105;
const LEGATO_SECONDS = [0.06, 0.2] as const;
const MIN_NOTE_SECONDS = 0.03;

export interface PhrasedNote extends Omit<ScoreNote, "syllables"> {
  /** Until the next note: 0 in legato, and infinite after the last. */
  restSeconds: number;
}

/** The notes at the chosen tempo and pitch. Each one either touches the next or has a real rest after it. */
export function phraseNotes(notes: readonly ScoreNote[], { tempo, transposeSemitones }: SongSettings): PhrasedNote[] {
  return notes.map(({ startSeconds, endSeconds, midiPitch, velocity, endVelocity }, i) => {
    const next = notes[i + 1]?.startSeconds ?? Number.POSITIVE_INFINITY;
    const released = Math.max(endSeconds, startSeconds + MIN_NOTE_SECONDS);
    const isLegato = next - released <= clamp(LEGATO_SHARE * (next - startSeconds), ...LEGATO_SECONDS);
    const end = isLegato ? next : released;
    return {
      startSeconds: startSeconds / tempo,
      endSeconds: end / tempo,
      restSeconds: (next - end) / tempo,
      midiPitch: midiPitch + transposeSemitones,
      velocity,
      endVelocity,
    };
  });
}

export function lengthOf({ startSeconds, endSeconds }: PhrasedNote): number {
  return endSeconds - startSeconds;
}
