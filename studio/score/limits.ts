import { MelismaError } from "../../src/error.js";

/** Of a MusicXML file, before and after unzipping. */
export const MAX_SCORE_BYTES = 32 * 2 ** 20;
export const MAX_MIDI_BYTES = 4 * 2 ** 20;
export const MAX_XML_ELEMENTS = 1_000_000;
export const MAX_XML_DEPTH = 64;
export const MAX_PARTS = 256;
/** These three count with the repeats written out. */
export const MAX_MEASURES = 20_000;
export const MAX_NOTES = 100_000;
export const MAX_SCORE_SECONDS = 6 * 3600;
/** On one note. */
export const MAX_LYRIC_CHARACTERS = 1000;

/** `what` goes on from "more than 256". */
export function checkLimit(count: number, limit: number, what: string): void {
  if (count <= limit) return;
  throw new MelismaError("limit-exceeded", `the score has more than ${limit.toLocaleString("en")} ${what}`);
}
