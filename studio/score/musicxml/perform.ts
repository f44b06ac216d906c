import { checkLimit, MAX_NOTES } from "../limits.js";
import type { ScoreNote } from "../score.js";
import { DEFAULT_SECONDS_PER_QUARTER, type TempoChange, tempoMap } from "../tempo-map.js";
import { topLine } from "../written-part.js";
import { type DynamicMark, velocityCurve } from "./dynamics.js";
import { singVerses } from "./lyrics.js";
import type { Measure, WrittenNote } from "./measures.js";
import type { Visit } from "./repeats.js";

/** What all the parts share in one measure. */
export interface Bar {
  lengthQuarters: number;
  tempos: TempoChange[];
}

/** A grace note takes this long from the note after it; together they take at most half of that note. */
const GRACE_QUARTERS = 0.25;
/** Sums of triplets are not exact. */
export const TOUCH_QUARTERS = 1e-6;

/** The notes of one voice in seconds, along the visits. `lineOf` names the line of words for a pass. */
export function performVoice(
  measures: readonly Measure[],
  bars: readonly Bar[],
  visits: readonly Visit[],
  lineOf: (pass: number) => string,
): ScoreNote[] {
  const written: (WrittenNote & { line: string })[] = [];
  const tempos: TempoChange[] = [];
  const marks: DynamicMark[] = [];
  // A jump back returns to the tempo that was in force there.
  const entryTempos = [DEFAULT_SECONDS_PER_QUARTER];
  for (const bar of bars) entryTempos.push(bar.tempos.at(-1)?.secondsPerQuarter ?? entryTempos[entryTempos.length - 1]);
  let start = 0;
  const moved = <T extends { quarters: number }>(item: T): T => ({ ...item, quarters: start + item.quarters });
  for (const { measure, pass } of visits) {
    tempos.push({ quarters: start, secondsPerQuarter: entryTempos[measure] });
    for (const tempo of bars[measure].tempos) tempos.push(moved(tempo));
    for (const mark of measures[measure]?.dynamics ?? []) marks.push(moved(mark));
    for (const note of measures[measure]?.notes ?? []) written.push({ ...moved(note), line: lineOf(pass) });
    checkLimit(written.length, MAX_NOTES, "notes in one part");
    checkLimit(tempos.length + marks.length, MAX_NOTES, "tempo and dynamic marks");
    start += bars[measure].lengthQuarters;
  }

  const timed = timeGraceNotes(written);
  const syllables = singVerses(timed);
  const toSeconds = tempoMap(tempos);
  const velocityAt = velocityCurve(marks);
  const notes: ScoreNote[] = [];
  timed.forEach(({ quarters, lengthQuarters, midiPitch, velocity }, i) => {
    const endSeconds = toSeconds(quarters + lengthQuarters);
    const endVelocity = velocity ?? velocityAt(quarters + lengthQuarters - TOUCH_QUARTERS);
    const last = timed[i - 1];
    // A tie may hold for one verse only: another has a syllable there.
    const isTied = last?.isTiedOn && last.midiPitch === midiPitch && syllables[i].length === 0;
    if (isTied && Math.abs(last.quarters + last.lengthQuarters - quarters) < TOUCH_QUARTERS) {
      Object.assign(notes[notes.length - 1], { endSeconds, endVelocity });
      return;
    }
    notes.push({
      startSeconds: toSeconds(quarters),
      endSeconds,
      midiPitch,
      velocity: velocity ?? velocityAt(quarters + TOUCH_QUARTERS),
      endVelocity,
      syllables: syllables[i],
    });
  });
  return topLine(notes.filter((note) => note.endSeconds > note.startSeconds));
}

/** The syllable starts on the first grace note, wherever it is written. Grace notes that lead to no note are left out. */
function timeGraceNotes<Note extends WrittenNote>(notes: readonly Note[]): Note[] {
  const timed: Note[] = [];
  let graces: Note[] = [];
  for (const note of notes) {
    if (note.lengthQuarters === 0) {
      graces.push(note);
      continue;
    }
    const group = [...graces.filter((grace) => Math.abs(grace.quarters - note.quarters) < TOUCH_QUARTERS), note];
    const each = Math.min(GRACE_QUARTERS, note.lengthQuarters / 2 / Math.max(1, group.length - 1));
    if (group[0].lyrics.size === 0) [group[0].lyrics, note.lyrics] = [note.lyrics, group[0].lyrics];
    group.forEach((member, i) => {
      const lengthQuarters = member === note ? note.lengthQuarters - i * each : each;
      timed.push({ ...member, quarters: note.quarters + i * each, lengthQuarters });
    });
    graces = [];
  }
  return timed;
}
