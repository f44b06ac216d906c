import { clamp } from "../../../src/dsp/scales.js";
import { MelismaError } from "../../../src/error.js";
import { indexAt } from "../../score/tempo-map.js";
import { CENTRE, type Control, type Controllers } from "./controllers.js";
import { ease } from "./ease.js";
import { SONG_RANGES, type SongSettings, SUNG_PITCH_HZ } from "./limits.js";
import { lengthOf, type PhrasedNote } from "./phrase-notes.js";

/** A glide keeps to the end of its note, so that the middle is in tune. Even with no portamento, there is no jump. */
const MAX_GLIDE_SHARE = 0.25;
const MIN_GLIDE_SECONDS = 0.01;
/** A note starts straight. Its vibrato then grows, and dies away into the next note. */
const VIBRATO_DELAY_SECONDS = 0.2;
const VIBRATO_RISE_SECONDS = 0.4;
const VIBRATO_FALL_SECONDS = 0.1;
/** What the rate controller multiplies the rate by at its top. */
const MAX_RATE_RATIO = 1.5;
const [LOWEST_HZ, HIGHEST_HZ] = SUNG_PITCH_HZ;

function toHz(midiPitch: number): number {
  return 440 * 2 ** ((midiPitch - 69) / 12);
}

export function middleHz(note: PhrasedNote, { bendSemitones }: Controllers): number {
  return toHz(note.midiPitch + bendSemitones(note.startSeconds + lengthOf(note) / 2));
}

export function checkCompass(
  notes: readonly PhrasedNote[],
  pitchesHz: readonly number[],
  transposeSemitones: number,
): void {
  const [lowHz, highHz] = [Math.min, Math.max].map((pick) => pitchesHz.reduce((a, b) => pick(a, b)));
  const first = pitchesHz.findIndex((hz) => hz < LOWEST_HZ || hz > HIGHEST_HZ);
  if (first < 0) return;
  const where = `note ${first + 1}, at ${notes[first].startSeconds.toFixed(1)} s, is too ${pitchesHz[first] < LOWEST_HZ ? "low" : "high"}`;
  const [down, up] = SONG_RANGES.transposeSemitones;
  const least = Math.max(down, Math.ceil(transposeSemitones + 12 * Math.log2(LOWEST_HZ / lowHz)));
  const most = Math.min(up, Math.floor(transposeSemitones + 12 * Math.log2(HIGHEST_HZ / highHz)));
  const remedy = least <= most ? `give --transpose from ${least} to ${most}` : "no --transpose fits it all in";
  throw new MelismaError(
    "invalid-argument",
    `${where}: the part goes from ${Math.floor(lowHz)} to ${Math.ceil(highHz)} Hz, and a voice from ${LOWEST_HZ} to ${HIGHEST_HZ} Hz; ${remedy}, or choose another --part`,
  );
}

/** Macon 1996, eq. 5.1, as a share of the pitch. */
function driftAt(seconds: number): number {
  const phase = Math.PI * seconds;
  return (Math.sin(12.7 * phase) + Math.sin(7.1 * phase) + Math.sin(4.7 * phase)) / 300;
}

/** The pitch in Hz: the notes with their glides, then vibrato, pitch bend and drift. */
export function pitchContour(notes: readonly PhrasedNote[], controllers: Controllers, settings: SongSettings): Control {
  const { modulation, vibratoDepth, vibratoRate, portamentoTime, bendSemitones } = controllers;
  const shapes = notes.map((note, i) => {
    const { startSeconds, endSeconds, restSeconds, midiPitch } = note;
    const portamentoSeconds = ((settings.portamentoMs / 1000) * portamentoTime(endSeconds)) / CENTRE;
    const legatoSeconds = Math.min(Math.max(portamentoSeconds, MIN_GLIDE_SECONDS), MAX_GLIDE_SHARE * lengthOf(note));
    const isResting = restSeconds > 0 && i + 1 < notes.length;
    return {
      startSeconds,
      endSeconds,
      midiPitch,
      stepSemitones: (notes[i + 1]?.midiPitch ?? midiPitch) - midiPitch,
      // A glide is over by the next onset. In a rest it keeps clear of the consonants at either end.
      glideStartSeconds: isResting ? endSeconds + restSeconds / 3 : endSeconds - legatoSeconds,
      glideSeconds: isResting ? restSeconds / 3 : legatoSeconds,
      vibratoHz: settings.vibratoHz * MAX_RATE_RATIO ** (vibratoRate(startSeconds) / CENTRE - 1),
    };
  });
  const startOf = (shape: { startSeconds: number }): number => shape.startSeconds;
  return (seconds) => {
    const shape = shapes[Math.max(0, indexAt(shapes, seconds, startOf))];
    const { startSeconds, endSeconds } = shape;
    let pitch = shape.midiPitch + bendSemitones(seconds);
    pitch += shape.stepSemitones * ease((seconds - shape.glideStartSeconds) / shape.glideSeconds);
    const swell =
      ease((seconds - startSeconds - VIBRATO_DELAY_SECONDS) / VIBRATO_RISE_SECONDS) *
      ease((endSeconds - seconds) / VIBRATO_FALL_SECONDS);
    if (swell > 0) {
      const depthCents = (settings.vibratoCents * modulation(seconds) * vibratoDepth(seconds)) / CENTRE ** 2;
      // It crosses the written pitch at the note's middle, so the swings on either side cancel.
      const phase = 2 * Math.PI * shape.vibratoHz * (seconds - (startSeconds + endSeconds) / 2);
      pitch += (swell * depthCents * Math.sin(phase)) / 100;
    }
    return clamp(toHz(pitch) * (1 + settings.drift * driftAt(seconds)), LOWEST_HZ, HIGHEST_HZ);
  };
}
