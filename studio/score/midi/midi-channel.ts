import type { Score, ScoreNote } from "../score.js";
import type { TimedEvent } from "./midi-events.js";

const DATA_ENTRY = 6;
const DATA_ENTRY_FINE = 38;
const UNREGISTERED_PARAMETER = [98, 99];
const REGISTERED_PARAMETER_FINE = 100;
const REGISTERED_PARAMETER = 101;
const DEFAULT_BEND_SEMITONES = 2;
const FULL_BEND = 8192;

/** One track's notes, by channel. A note that is never released lasts to the end of the track. */
export function readNotes(track: readonly TimedEvent[]): Map<number, ScoreNote[]> {
  const channels = new Map<number, ScoreNote[]>();
  const sounding = new Map<number, { notes: ScoreNote[]; released: number }>();
  const endSeconds = track.at(-1)?.seconds ?? 0;
  for (const event of track) {
    if (event.type !== "noteOn" && event.type !== "noteOff") continue;
    const { channel, noteNumber, velocity, seconds } = event;
    if (!(noteNumber < 128 && velocity < 128)) continue;
    const key = sounding.get(128 * channel + noteNumber) ?? { notes: [], released: 0 };
    sounding.set(128 * channel + noteNumber, key);
    if (event.type === "noteOff") {
      // A repeated note may start before the last one is released, so the oldest goes first.
      if (key.released < key.notes.length) key.notes[key.released++].endSeconds = seconds;
      continue;
    }
    const note = { startSeconds: seconds, endSeconds, midiPitch: noteNumber, velocity, endVelocity: velocity };
    const notes = channels.get(channel) ?? [];
    notes.push({ ...note, syllables: [] });
    key.notes.push(notes[notes.length - 1]);
    channels.set(channel, notes);
  }
  return channels;
}

/** A channel's controllers and pitch bend, from events in order of time. Registered parameter 0 sets the bend's range. */
export function readExpression(events: readonly TimedEvent[], channel: number): Pick<Score, "controls" | "bends"> {
  const { controls, bends }: Pick<Score, "controls" | "bends"> = { controls: [], bends: [] };
  const values = new Map<number, number>();
  let rangeSemitones = DEFAULT_BEND_SEMITONES;
  for (const event of events) {
    const { seconds } = event;
    if (event.type === "pitchBend" && event.channel === channel)
      bends.push({ seconds, semitones: (rangeSemitones * event.value) / FULL_BEND });
    if (event.type !== "controller" || event.channel !== channel) continue;
    const { controllerType: controller, value } = event;
    if (!(controller < 128 && value < 128)) continue;
    controls.push({ seconds, controller, value });
    values.set(controller, value);
    if (UNREGISTERED_PARAMETER.includes(controller)) values.delete(REGISTERED_PARAMETER);
    if (values.get(REGISTERED_PARAMETER) !== 0 || values.get(REGISTERED_PARAMETER_FINE) !== 0) continue;
    if (controller === DATA_ENTRY) rangeSemitones = value;
    if (controller === DATA_ENTRY_FINE) rangeSemitones = Math.floor(rangeSemitones) + value / 100;
  }
  return { controls, bends };
}
