import { checkOptions } from "../../../src/arguments.js";
import { MelismaError } from "../../../src/error.js";
import { checkNumbers } from "../../check-numbers.js";
import { checkLanguage, type Language } from "../../lyrics/languages.js";
import { SONG_DEFAULTS, SONG_RANGES, type SongSettings } from "./limits.js";

export interface SongOptions {
  /**
   * Text that replaces the score's words, a syllable to a note. Hyphens may mark the
   * syllables, and `_` holds one for another note.
   */
  lyrics?: string;
  /** By default, it is told from the words. */
  language?: Language;
  transposeSemitones?: number;
  /** Multiplies the score's tempo. */
  tempo?: number;
  /** How far the vibrato swings to each side. */
  vibratoCents?: number;
  vibratoHz?: number;
  /** The glide from one note to the next. It never takes more than a quarter of a note. */
  portamentoMs?: number;
  /** The slow wavering of the pitch. At 1 it reaches 1%. */
  drift?: number;
  /** From −1, gentle, to 1, pressed, on top of the score's dynamics. */
  effort?: number;
  /** From 0 to 1, on top of what soft notes have. */
  breathiness?: number;
  /** Multiplies the formants' frequencies. Under 1, the vocal tract is longer. */
  formantShift?: number;
}

export const SONG_OPTION_NAMES = ["lyrics", "language", ...Object.keys(SONG_RANGES)];

export function checkSongOptions(options: SongOptions): SongSettings {
  checkOptions(options, SONG_OPTION_NAMES);
  checkLanguage(options.language);
  if (options.lyrics !== undefined && typeof options.lyrics !== "string")
    throw new MelismaError("invalid-argument", `lyrics must be a string, not ${typeof options.lyrics}`);
  return checkNumbers(options, SONG_RANGES, SONG_DEFAULTS);
}
