import { checkScore } from "../../score/check-score.js";
import { checkLimit, MAX_SCORE_SECONDS } from "../../score/limits.js";
import { pronounceNotes } from "../../score/pronounce-notes.js";
import type { Score } from "../../score/score.js";
import type { Performance } from "../performance.js";
import { readControllers } from "./controllers.js";
import { dynamicsOf } from "./dynamics.js";
import { fitLyrics } from "./fit-lyrics.js";
import { checkSongOptions, type SongOptions } from "./options.js";
import { phraseNotes } from "./phrase-notes.js";
import { checkCompass, middleHz, pitchContour } from "./pitch-contour.js";
import { placePhones } from "./place-phones.js";

/** In the time of the output, which is the score's at the chosen tempo. */
export interface PerformedNote {
  /** The beat. */
  startSeconds: number;
  /** In legato, the next note's start. */
  endSeconds: number;
  /** With the transposition, and the pitch bend at its middle. */
  pitchHz: number;
  /** Whether a vowel starts on it, rather than going on from the note before. */
  startsSyllable: boolean;
}

export interface PerformedScore {
  performance: Performance;
  notes: PerformedNote[];
  /** What was guessed or left out. The score's own warnings are not repeated. */
  warnings: string[];
}

/** The musical front end of LYRICOS (Macon 1996, 5.3.4). */
export async function performScore(score: Score, options: SongOptions = {}): Promise<PerformedScore> {
  const settings = checkSongOptions(options);
  checkScore(score);
  const notes = phraseNotes(score.notes, settings);
  checkLimit(notes[notes.length - 1].endSeconds, MAX_SCORE_SECONDS, "seconds of music at this tempo");
  const controllers = readControllers(score, settings.tempo);
  const pitchesHz = notes.map((note) => middleHz(note, controllers));
  checkCompass(notes, pitchesHz, settings.transposeSemitones);

  const { syllables, warnings } =
    options.lyrics === undefined
      ? await pronounceNotes(score.notes, options.language)
      : await fitLyrics(options.lyrics, score.notes, options.language);
  const { phones, onsets } = placePhones(notes, syllables);
  const pitchHzAt = pitchContour(notes, controllers, settings);
  const dynamicsAt = dynamicsOf(notes, phones, controllers, settings);
  return {
    performance: {
      style: "song",
      phones,
      formantRatio: settings.formantShift,
      expressionAt: (seconds) => {
        const { gainDb, tiltDb, breathiness } = dynamicsAt(seconds);
        return { pitchHz: pitchHzAt(seconds), gainDb, tiltDb, breathiness };
      },
    },
    notes: notes.map(({ startSeconds, endSeconds }, i) => ({
      startSeconds,
      endSeconds,
      pitchHz: pitchesHz[i],
      startsSyllable: onsets.has(i),
    })),
    warnings,
  };
}
