import { checkArray, checkInteger, checkOptions } from "../../src/arguments.js";
import { MelismaError } from "../../src/error.js";
import { borrowWords } from "./borrow-words.js";
import { describePart, findNamedPart, findVocalPart, findWordGiver } from "./choose-part.js";
import { checkLimit, MAX_NOTES, MAX_SCORE_BYTES, MAX_SCORE_SECONDS } from "./limits.js";
import { readMidi } from "./midi/read-midi.js";
import { readMusicXml } from "./musicxml/read-musicxml.js";
import { unzipScore } from "./musicxml/unzip-score.js";
import type { ReadScoreOptions, Score } from "./score.js";
import type { WrittenScore } from "./written-part.js";

const MAX_VERSE = 1000;
const MAX_NAME_CHARACTERS = 80;
/** An RMID file is a MIDI file after a RIFF header of this size. */
const RMID_HEADER_BYTES = 20;

/** Reads one part of a MIDI, karaoke or MusicXML file, plain or compressed. The format is told by the content. */
export function readScore(bytes: Uint8Array, options: ReadScoreOptions = {}): Score {
  checkArray("bytes", bytes, "Uint8Array");
  checkOptions(options, ["part", "verse"]);
  const verse = options.verse === undefined ? undefined : checkInteger("verse", options.verse, 1, MAX_VERSE);
  const whole = readParts(bytes);
  const silentNames = whole.silentNames.map(tidyName);
  const written = whole.parts.map((part) => ({ ...part, name: tidyName(part.name) }));
  if (written.length === 0) throw new MelismaError("invalid-argument", "the score has no notes to sing");
  const parts = written.map(({ name }, i) => ({ number: i + 1, name }));
  const chosen =
    options.part === undefined ? findVocalPart(written) : findNamedPart({ parts: written, silentNames }, options.part);
  const worded = written[chosen].verseCount > 0 ? chosen : findWordGiver(written, chosen);
  const { verseCount } = written[worded];
  if (verse !== undefined && verse > Math.max(1, verseCount)) {
    const has = ["no words", "only one verse"][verseCount] ?? `${verseCount} verses`;
    throw new MelismaError("invalid-argument", `there is no verse ${verse}: ${describePart(parts[chosen])} has ${has}`);
  }

  const { notes, controls, bends } = written[chosen].perform(verse);
  if (notes.length === 0) throw new MelismaError("invalid-argument", `${describePart(parts[chosen])} is never played`);
  checkLimit(notes.length, MAX_NOTES, "notes in one part");
  checkLimit(notes[notes.length - 1].endSeconds, MAX_SCORE_SECONDS, "seconds of music");
  const warnings: string[] = [];
  if (worded !== chosen) {
    borrowWords(written[worded].perform(verse).notes, notes);
    const [taker, giver] = [parts[chosen], parts[worded]].map(describePart);
    warnings.push(`${taker} has no words, and takes those of ${giver} where their rhythms agree`);
  }
  const { unsungCount } = written[chosen];
  if (unsungCount > 0) {
    const lost = unsungCount === 1 ? "1 note is" : `${unsungCount} notes are`;
    warnings.push(`${describePart(parts[chosen])} has chords, and takes one note of each: ${lost} in no part`);
  }
  return { part: parts[chosen], parts, verseCount, notes, controls, bends, warnings };
}

function readParts(bytes: Uint8Array): WrittenScore {
  checkLimit(bytes.length, MAX_SCORE_BYTES, "bytes");
  const start = String.fromCharCode(...bytes.subarray(0, 12));
  if (start.startsWith("MThd")) return readMidi(bytes);
  if (start.startsWith("RIFF") && start.endsWith("RMID")) return readMidi(bytes.subarray(RMID_HEADER_BYTES));
  return readMusicXml(start.startsWith("PK\x03\x04") ? unzipScore(bytes) : bytes);
}

function tidyName(name: string): string {
  return name
    .replace(/[\s\p{Cc}]+/gu, " ")
    .trim()
    .slice(0, MAX_NAME_CHARACTERS);
}
