import type { Phone } from "../lyrics/phones.js";

export interface TimedPhone {
  phone: Phone;
  startSeconds: number;
  endSeconds: number;
}

/** How the voice is used at one moment. */
export interface Expression {
  /** Never 0: it runs on through consonants and pauses. */
  pitchHz: number;
  /** Over the voice's usual level. */
  gainDb: number;
  /** Vocal effort, as the gain at 3 kHz over that at 500 Hz. */
  tiltDb: number;
  /** From 0, as the voice is, to 1. */
  breathiness: number;
}

/** All that a voice needs in order to sing a score or to speak a text. */
export interface Performance {
  style: "song" | "speech";
  /** End to end from time 0, none of them empty. The first and the last are `pau`. */
  phones: TimedPhone[];
  /** Multiplies the formants' frequencies. Under 1, the vocal tract is longer. */
  formantRatio: number;
  /** It may be asked for any time, in any order. */
  expressionAt(seconds: number): Expression;
}

/** The level of a vowel at a `gainDb` of 0, in dB of full scale. */
export const USUAL_LEVEL_DB = -22;

/** Macon 1996, eq. 5.4. It levels off beyond the voice's range, where it would only raise rumble and hiss. */
export function tiltDbAt(tiltDb: number, hz: number): number {
  return (tiltDb * Math.log(Math.min(Math.max(hz, 200), 6000) / 500)) / Math.log(3000 / 500);
}

/** The share of the harmonics' power that breathiness turns into noise, which is most in the treble. */
export function breathShareAt(breathiness: number, hz: number): number {
  return (breathiness * hz ** 2) / (hz ** 2 + 2500 ** 2);
}
