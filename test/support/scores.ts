import { writeMidi } from "midi-file";
import { harmonicTone, mix, RATE, whiteNoise } from "./signals.js";

const STEPS = ["C", "C", "D", "D", "E", "F", "F", "G", "G", "A", "A", "B"];

/** A MusicXML note, of so many quarters. Each word is a verse's; one that ends in a hyphen starts a longer word. */
export function note(midiPitch: number, quarters = 1, words: string[] = [], inner = ""): string {
  const alter = Number(STEPS[midiPitch % 12] === STEPS[(midiPitch + 11) % 12]);
  const pitch = `<step>${STEPS[midiPitch % 12]}</step><alter>${alter}</alter><octave>${Math.floor(midiPitch / 12) - 1}</octave>`;
  const lyrics = words.map((word, i) => {
    const syllabic = word.endsWith("-") ? "begin" : "single";
    return `<lyric number="${i + 1}"><syllabic>${syllabic}</syllabic><text>${word.replace(/-$/, "")}</text></lyric>`;
  });
  return `<note><pitch>${pitch}</pitch><duration>${quarters}</duration>${inner}${lyrics.join("")}</note>`;
}

/** A score of one part, at 120 quarters a minute unless a measure says otherwise. */
export function musicXml(measures: string[], prologue = ""): string {
  const body = measures.map((measure, i) => `<measure number="${i + 1}">${measure}</measure>`).join("");
  const list = '<part-list><score-part id="P"><part-name>Voice</part-name></score-part></part-list>';
  return `${prologue}<score-partwise>${list}<part id="P">${body}</part></score-partwise>`;
}

export type MidiEventAt = [quarters: number, event: Record<string, unknown>];

export function midiNote(quarters: number, length: number, noteNumber: number, channel = 0): MidiEventAt[] {
  return [
    [quarters, { type: "noteOn", channel, noteNumber, velocity: 70 }],
    [quarters + length, { type: "noteOff", channel, noteNumber, velocity: 0 }],
  ];
}

export function midiFile(...tracks: MidiEventAt[][]): Uint8Array {
  const events = tracks.map((track) =>
    track
      .toSorted(([a], [b]) => a - b)
      .map(([quarters, event], i, all) => ({ ...event, deltaTime: 100 * (quarters - (all[i - 1]?.[0] ?? 0)) })),
  );
  const header = { format: 1, numTracks: tracks.length, ticksPerBeat: 100 };
  return Uint8Array.from(writeMidi({ header, tracks: events } as Parameters<typeof writeMidi>[0]));
}

/** Each pitch from its onset to 60 ms before the next. The last onset is the end. */
export function singNotes(midiPitches: number[], onsetsSeconds: number[]): Float32Array {
  const samples = new Float32Array(Math.round((onsetsSeconds[midiPitches.length] + 0.5) * RATE));
  midiPitches.forEach((pitch, i) => {
    const seconds = onsetsSeconds[i + 1] - onsetsSeconds[i] - 0.06;
    const tone = harmonicTone(seconds, () => 440 * 2 ** ((pitch - 69) / 12));
    const faded = tone.map((sample, n) => sample * Math.min(1, n / 480, (tone.length - n) / 480));
    samples.set(faded, Math.round(onsetsSeconds[i] * RATE));
  });
  return mix(samples, whiteNoise(samples.length / RATE, 0.001));
}
