import { clamp } from "../../../src/dsp/scales.js";
import { MelismaError } from "../../../src/error.js";
import type { TempoChange } from "../tempo-map.js";
import { type DynamicMark, readDynamics, soundVelocity } from "./dynamics.js";
import { type Lyric, readLyrics } from "./lyrics.js";
import { child, children, numberIn, toNumber, type XmlElement } from "./xml-tree.js";

/** Places are in quarter notes from the start of the measure. */
export interface WrittenNote {
  quarters: number;
  /** 0 for a grace note. */
  lengthQuarters: number;
  midiPitch: number;
  voice: string;
  staff: string;
  /** Where the note has its own. */
  velocity: number | undefined;
  isTiedOn: boolean;
  /** The notes of its chord that lie under it. */
  underCount: number;
  /** The bottom of its chord. */
  lowest: Pick<WrittenNote, "midiPitch" | "isTiedOn">;
  lyrics: Map<string, Lyric>;
}

export interface Measure {
  lengthQuarters: number;
  /** By the time signature. */
  fullQuarters: number;
  notes: WrittenNote[];
  /** Those that are printed. */
  rests: Pick<WrittenNote, "quarters" | "lengthQuarters" | "voice">[];
  tempos: TempoChange[];
  dynamics: DynamicMark[];
}

const SEMITONES = new Map(Object.entries({ C: 0, D: 2, E: 4, F: 5, G: 7, A: 9, B: 11 }));
const BEAT_QUARTERS = new Map(Object.entries({ breve: 8, whole: 4, half: 2, quarter: 1, eighth: 0.5, "16th": 0.25 }));

/** Reads one part's measures in turn, keeping what their attributes set for the later ones. */
export class MeasureReader {
  #divisions = 1;
  #transposition = 0;
  #fullQuarters = 4;

  read(element: XmlElement): Measure {
    const measure: Measure = { lengthQuarters: 0, fullQuarters: 0, notes: [], rests: [], tempos: [], dynamics: [] };
    const where = `measure ${element.attributes.number?.slice(0, 20) ?? "without a number"}`;
    let quarters = 0;
    let head: WrittenNote | undefined;
    let headQuarters = 0;
    for (const item of element.children) {
      const duration = child(item, "duration");
      const lengthQuarters = duration ? (toNumber(duration.text) ?? -1) / this.#divisions : 0;
      if (!(lengthQuarters >= 0 && Number.isFinite(lengthQuarters))) throw damaged(where, "a duration");
      if (item.name === "attributes") this.#readAttributes(item, where);
      else if (item.name === "backup") quarters = Math.max(0, quarters - lengthQuarters);
      else if (item.name === "forward") quarters += lengthQuarters;
      else if (item.name === "direction" || item.name === "sound") readDirection(item, quarters, measure);
      else if (item.name === "note") {
        if (!child(item, "chord")) {
          [head, headQuarters] = [undefined, quarters];
          quarters += lengthQuarters;
        }
        for (const notations of children(item, "notations"))
          for (const mark of readDynamics(notations, undefined, headQuarters)) measure.dynamics.push(mark);
        const note = this.#readNote(item, headQuarters, lengthQuarters, where);
        if (note && head) joinChord(head, note);
        else if (note) measure.notes.push(note);
        else if (child(item, "rest") && item.attributes["print-object"] !== "no")
          measure.rests.push({ quarters: headQuarters, lengthQuarters, voice: voiceOf(item) });
        head ??= note;
      }
      measure.lengthQuarters = Math.max(measure.lengthQuarters, quarters);
    }
    return { ...measure, fullQuarters: this.#fullQuarters };
  }

  #readAttributes(attributes: XmlElement, where: string): void {
    this.#divisions = numberIn(attributes, "divisions") ?? this.#divisions;
    if (this.#divisions <= 0) throw damaged(where, "a count of divisions");
    const transpose = child(attributes, "transpose");
    if (transpose)
      this.#transposition = (numberIn(transpose, "chromatic") ?? 0) + 12 * (numberIn(transpose, "octave-change") ?? 0);
    const time = child(attributes, "time");
    const beats = (child(time, "beats")?.text ?? "").split("+").reduce((sum, each) => sum + Number(each), 0);
    const fullQuarters = (4 * beats) / (numberIn(time, "beat-type") ?? 4);
    if (fullQuarters > 0 && Number.isFinite(fullQuarters)) this.#fullQuarters = fullQuarters;
  }

  /** Undefined for what is not sung: a rest, a cue, a drum. */
  #readNote(note: XmlElement, quarters: number, lengthQuarters: number, where: string): WrittenNote | undefined {
    const pitch = child(note, "pitch");
    if (!pitch || child(note, "cue") || (lengthQuarters === 0 && !child(note, "grace"))) return undefined;
    const step = SEMITONES.get(child(pitch, "step")?.text.trim() ?? "") ?? Number.NaN;
    const octave = numberIn(pitch, "octave") ?? Number.NaN;
    const midiPitch = 12 * (octave + 1) + step + (numberIn(pitch, "alter") ?? 0) + this.#transposition;
    if (clamp(midiPitch, 0, 131) !== midiPitch) throw damaged(where, "a pitch");
    const ties = [...children(note, "tie"), ...children(note, "notations").flatMap((each) => children(each, "tied"))];
    const isTiedOn = ties.some((tie) => tie.attributes.type === "start");
    return {
      quarters,
      lengthQuarters,
      midiPitch,
      voice: voiceOf(note),
      staff: child(note, "staff")?.text.trim() ?? "1",
      velocity: soundVelocity(note),
      isTiedOn,
      lowest: { midiPitch, isTiedOn },
      underCount: 0,
      lyrics: readLyrics(note),
    };
  }
}

function voiceOf(note: XmlElement): string {
  return child(note, "voice")?.text.trim() ?? "1";
}

function damaged(where: string, what: string): MelismaError {
  return new MelismaError("damaged", `${where} has ${what} that cannot be`);
}

/** A chord keeps its highest and lowest notes, and the words of any of them. */
function joinChord(head: WrittenNote, note: WrittenNote): void {
  if (![head.midiPitch, head.lowest.midiPitch].includes(note.midiPitch)) head.underCount++;
  if (note.midiPitch < head.lowest.midiPitch) head.lowest = note.lowest;
  if (note.midiPitch > head.midiPitch) [head.midiPitch, head.isTiedOn] = [note.midiPitch, note.isTiedOn];
  if (head.lyrics.size === 0) head.lyrics = note.lyrics;
}

function readDirection(direction: XmlElement, quarters: number, measure: Measure): void {
  const sound = direction.name === "sound" ? direction : child(direction, "sound");
  const marks = children(direction, "direction-type").flatMap((type) => type.children);
  const perMinute = toNumber(sound?.attributes.tempo) ?? metronome(marks.find((mark) => mark.name === "metronome"));
  if (perMinute > 0) measure.tempos.push({ quarters, secondsPerQuarter: 60 / perMinute });
  for (const mark of readDynamics({ ...direction, children: marks }, sound, quarters)) measure.dynamics.push(mark);
}

/** In quarter notes a minute, or NaN. The figure may be text, such as "c. 72". */
function metronome(mark: XmlElement | undefined): number {
  const beat = BEAT_QUARTERS.get(child(mark, "beat-unit")?.text.trim() ?? "") ?? Number.NaN;
  const perMinute = Number(/\d{1,4}(\.\d+)?/.exec(child(mark, "per-minute")?.text ?? "")?.[0]);
  return perMinute * beat * (2 - 0.5 ** children(mark, "beat-unit-dot").length);
}
