import { checkLimit, MAX_NOTES, MAX_PARTS } from "../limits.js";
import type { ScoreNote } from "../score.js";
import { countOnNotes, placeWords, type TimedWords } from "../syllables.js";
import { topLine, type WrittenPart } from "../written-part.js";
import { readExpression, readNotes } from "./midi-channel.js";
import { readMidiEvents, type TimedEvent } from "./midi-events.js";
import { readWords } from "./midi-words.js";

const DRUM_CHANNEL = 9;
/** Text events are words, and not remarks, if they come at this many times, and mostly on notes. */
const MIN_TEXT_TIMES = 4;
/** Karaoke words are timed by eye, and often early. */
const WORD_REACH_SECONDS = 1;

/** One channel of one track. */
interface Line {
  track: TimedEvent[];
  channel: number;
  notes: ScoreNote[];
  chordShare: number;
}

export function readMidi(bytes: Uint8Array): WrittenPart[] {
  const tracks = readMidiEvents(bytes);
  const all = tracks.flatMap(readLines);
  checkLimit(all.length, MAX_PARTS, "parts");
  const pitched = all.filter(({ channel, track }) => channel !== DRUM_CHANNEL || isWordedAlone(track, all));
  if (!giveWords(tracks, pitched, "lyrics")) giveWords(tracks, pitched, "text");
  return pitched.map(({ track, channel, notes, chordShare }) => {
    const title = track.find((event) => event.type === "trackName")?.text ?? "";
    const isShared = pitched.filter((line) => line.track === track).length > 1;
    const syllableCount = notes.reduce((sum, note) => sum + note.syllables.length, 0);
    return {
      name: isShared ? `channel ${channel + 1}` : title,
      program: track.flatMap((e) => (e.type === "programChange" && e.channel === channel ? [e.programNumber] : []))[0],
      verseCount: Math.sign(syllableCount),
      syllableCount,
      chordShare,
      perform: () => {
        // A track of controllers alone counts; another part that only shares the channel does not.
        const sources = tracks.filter((other) => other === track || !other.some((event) => event.type === "noteOn"));
        const events = sources.flat().sort((a, b) => a.seconds - b.seconds);
        return { notes, ...readExpression(events, channel) };
      },
    };
  });
}

function readLines(track: TimedEvent[]): Line[] {
  return [...readNotes(track)]
    .sort(([a], [b]) => a - b)
    .map(([channel, played]) => {
      const notes = topLine(played.filter((note) => note.endSeconds > note.startSeconds));
      return { track, channel, notes, chordShare: 1 - notes.length / played.length };
    })
    .filter((line) => line.notes.length > 0);
}

/** Not every program keeps the tenth channel for drums. */
function isWordedAlone(track: TimedEvent[], lines: readonly Line[]): boolean {
  return track.some((event) => event.type === "lyrics") && lines.filter((line) => line.track === track).length === 1;
}

/** Gives each track's words to the line whose notes they match best, in that track if it has any. False if there are none. */
function giveWords(tracks: readonly TimedEvent[][], lines: readonly Line[], kind: "lyrics" | "text"): boolean {
  const worded = new Set<Line>();
  const texts = tracks.map((track) => ({ track, words: readWords(track, kind) })).filter(({ words }) => words.length);
  checkLimit(texts.length, MAX_PARTS, "tracks of words");
  checkLimit(
    texts.reduce((sum, { words }) => sum + words.length, 0),
    MAX_NOTES,
    "syllables",
  );
  // Some files hold the words twice, or a second track with only a title.
  for (const { track, words } of texts.sort((a, b) => b.words.length - a.words.length)) {
    const own = lines.filter((line) => line.track === track);
    const line = bestMatch(words, own.length > 0 ? own : lines);
    if (!line || worded.has(line)) continue;
    const timeCount = new Set(words.map((word) => word.startSeconds)).size;
    const isKaraoke = track.some((event) => event.type === "text" && /^@[TL]/.test(event.text));
    const isSung = timeCount >= MIN_TEXT_TIMES && countOnNotes(words, line.notes) > words.length / 2;
    if (kind === "text" && !isKaraoke && !(isSung && isSyllabic(words))) continue;
    placeWords(words, line.notes, WORD_REACH_SECONDS);
    worded.add(line);
  }
  return worded.size > 0;
}

/** Remarks such as "Verse 2" fall on notes too, but have more than a syllable each. */
function isSyllabic(words: readonly TimedWords[]): boolean {
  return words.filter((word) => word.syllables.length === 1).length > 0.7 * words.length;
}

/** An accompaniment may have a note on every syllable too, but it has many more besides. */
function bestMatch(words: readonly TimedWords[], lines: readonly Line[]): Line | undefined {
  const merits = lines.map(
    ({ notes, chordShare }) => (1 + countOnNotes(words, notes)) / (words.length + notes.length / (1 - chordShare)),
  );
  return lines[merits.indexOf(Math.max(...merits))];
}
