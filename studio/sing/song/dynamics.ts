import { clamp } from "../../../src/dsp/scales.js";
import { indexAt } from "../../score/tempo-map.js";
import type { Expression, TimedPhone } from "../performance.js";
import { CENTRE, type Control, type Controllers, smoothed } from "./controllers.js";
import { ease } from "./ease.js";
import type { SongSettings } from "./limits.js";
import { lengthOf, type PhrasedNote } from "./phrase-notes.js";

/** Mezzo-forte is the voice as it is. Force is counted from there in dynamic marks, such as mf to f. */
const USUAL_VELOCITY = 80;
const MARK_VELOCITY = 16;
/** Above mezzo-forte there is little headroom, and tilt does more of the work. */
const SOFT_DB_PER_MARK = 3;
const LOUD_DB_PER_MARK = 1.5;
const TILT_DB_PER_MARK = 1.5;
const BREATH_PER_SOFT_MARK = 0.06;
/** Full effort gives the tone of this many marks louder, at the same gain. */
const EFFORT_MARKS = 4;
const BRIGHTNESS_DB = 6;
const TILT_RANGE_DB = [-18, 9] as const;
/** A rising tilt adds to the peaks, so this share of it comes off the gain. */
const TILT_HEADROOM_SHARE = 0.4;
/** A part that is soft throughout is raised until its loudest note is here. */
const LEAST_PEAK_DB = -9;
const MAX_FADE_DB = 40;
/** Where nothing else would mark a new note, the voice dips just before it. */
const DIP_DB = 14;
const DIP_SECONDS = 0.1;
const MAX_DIP_SHARE = 0.3;
/** How much of the dip comes before the beat. */
const DIP_LEAD = 0.8;

/** Level, tilt and breath, from the notes' velocities, the controllers and the settings. */
export function dynamicsOf(
  notes: readonly PhrasedNote[],
  phones: readonly TimedPhone[],
  controllers: Controllers,
  settings: SongSettings,
): (seconds: number) => Omit<Expression, "pitchHz"> {
  const { faderDb, brightness, harmonicContent } = controllers;
  const velocityAt = controllers.breath ?? velocityContour(notes);
  const marksAt: Control = (seconds) => (velocityAt(seconds) - USUAL_VELOCITY) / MARK_VELOCITY;
  const forceDb = (marks: number): number => marks * (marks < 0 ? SOFT_DB_PER_MARK : LOUD_DB_PER_MARK);
  const moments = notes.flatMap((note) => [0, 0.5, 0.9].map((share) => note.startSeconds + share * lengthOf(note)));
  const highest = (at: Control): number => moments.reduce((most, seconds) => Math.max(most, at(seconds)), -Infinity);
  // A part's volume is its place in a mix. Alone, only the changes count.
  const topFaderDb = highest(faderDb);
  const fadeDbAt: Control = (seconds) => clamp(faderDb(seconds) - topFaderDb, -MAX_FADE_DB, 0);
  const liftDb = Math.max(0, LEAST_PEAK_DB - highest((seconds) => forceDb(marksAt(seconds)) + fadeDbAt(seconds)));
  const dipAt = repeatDips(notes, phones);

  return (seconds) => {
    const marks = marksAt(seconds);
    const toneMarks = marks + EFFORT_MARKS * settings.effort;
    const brightDb = BRIGHTNESS_DB * (brightness(seconds) / CENTRE - 1);
    const tiltDb = clamp(TILT_DB_PER_MARK * toneMarks + brightDb, ...TILT_RANGE_DB);
    const levelDb = Math.min(forceDb(marks) + fadeDbAt(seconds) + liftDb, Math.max(0, forceDb(marks)));
    const breath = BREATH_PER_SOFT_MARK * Math.max(0, -toneMarks) + Math.max(0, 1 - harmonicContent(seconds) / CENTRE);
    return {
      gainDb: levelDb - TILT_HEADROOM_SHARE * Math.max(0, tiltDb) - DIP_DB * dipAt(seconds),
      tiltDb,
      breathiness: Math.min(1, settings.breathiness + breath),
    };
  };
}

function velocityContour(notes: readonly PhrasedNote[]): Control {
  return smoothed(
    notes.flatMap(({ startSeconds, endSeconds, velocity, endVelocity }, i) => {
      const next = notes[i + 1];
      // The consonants after a rest belong to the next note.
      const turnSeconds = (endSeconds + (next?.startSeconds ?? endSeconds)) / 2;
      return [
        { seconds: startSeconds, value: velocity },
        { seconds: endSeconds, value: endVelocity },
        { seconds: turnSeconds, value: endVelocity },
        { seconds: turnSeconds, value: next?.velocity ?? endVelocity },
      ];
    }),
  );
}

/** From 0 to 1, around each note that has the pitch and the sound of the one before. */
function repeatDips(notes: readonly PhrasedNote[], phones: readonly TimedPhone[]): Control {
  const startOf = (item: { startSeconds: number }): number => item.startSeconds;
  const phoneAt = (seconds: number): string => phones[indexAt(phones, seconds, startOf)]?.phone;
  const dips = notes.flatMap((note, i) => {
    const last = notes[i - 1];
    if (last?.restSeconds !== 0 || last.midiPitch !== note.midiPitch) return [];
    if (phoneAt(note.startSeconds - 1e-4) !== phoneAt(note.startSeconds)) return [];
    const seconds = Math.min(DIP_SECONDS, MAX_DIP_SHARE * Math.min(lengthOf(last), lengthOf(note)));
    return [{ startSeconds: note.startSeconds - DIP_LEAD * seconds, seconds }];
  });
  return (seconds) => {
    const dip = dips[indexAt(dips, seconds, startOf)];
    return dip ? ease(1 - Math.abs((2 * (seconds - dip.startSeconds)) / dip.seconds - 1)) : 0;
  };
}
