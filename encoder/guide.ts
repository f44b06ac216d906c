import { MAX_FRAME_MS } from "../src/clock.js";
import { clamp } from "../src/dsp/scales.js";

/** What is known beforehand about one instant of a vowel. */
export interface Cue {
  /** Of the written note, in the singer's key. */
  pitchHz: number;
  /** Equal wherever the same vowel is sung. Undefined where the words are not known. */
  vowel: string | undefined;
  /** Since the vowel's onset, and until its release. */
  heldMs: number;
  leftMs: number;
}

/** Tells the encoder what is being sung (Kim 2003, appendix B). It changes the encoder's choices, never the format. */
export interface Guide {
  /** Undefined outside a vowel. */
  cueAt(timeMs: number): Cue | undefined;
  /** The share of the average bitrate that a stretch deserves. Over the whole recording its mean is at most 1. */
  rateShare(startMs: number, endMs: number): number;
}

/** The note costs a pitch nothing this near, and in full this far off. Enough to settle an octave, not to bend a note. */
const NEAR_SEMITONES = 2;
const FAR_SEMITONES = 5;
const OFF_NOTE_COST = 0.3;
/** By then a vowel has left its consonant, and is held. */
const SETTLING_MS = 60;
/** One more frame must gain this many times as much in a held vowel. */
const HELD_FRAME_COST = 1.3;
/** A bit's price late in a vowel. It is halved early on, where this much is still to be predicted from the frame. */
const HELD_BIT_PRICE = 1.4;
const PREDICTED_MS = 300;

/** Whether the vowel has settled, and goes on for at least `forMs`. */
export function isHeld(cue: Cue | undefined, forMs = 0): boolean {
  return cue !== undefined && cue.heldMs > SETTLING_MS && cue.leftMs > forMs;
}

/** What the pitch tracker adds to the cost of a candidate. */
export function offNoteCost(cue: Cue, pitchHz: number): number {
  const semitones = Math.abs(12 * Math.log2(pitchHz / cue.pitchHz));
  return OFF_NOTE_COST * clamp((semitones - NEAR_SEMITONES) / (FAR_SEMITONES - NEAR_SEMITONES), 0, 1);
}

export function frameCostScale(cue: Cue | undefined): number {
  return isHeld(cue, MAX_FRAME_MS) ? HELD_FRAME_COST : 1;
}

/** The first frames of a vowel are the template that the rest is predicted from, so their errors last longest. */
export function bitPriceScale(cue: Cue | undefined): number {
  if (!cue) return 1;
  const lastingMs = clamp(Math.min(cue.leftMs, 2 * PREDICTED_MS - cue.heldMs), 0, PREDICTED_MS);
  return HELD_BIT_PRICE / Math.sqrt(1 + (3 * lastingMs) / PREDICTED_MS);
}
