import { isPause, PHONES, type Phone, PLAIN_VOWELS, phoneKind } from "../../lyrics/phones.js";

/** What has a model of its own: a phone, less those that sound like another, and the tapped r. */
export type Sound = Phone | "tap";

/** The way in, the middle and the way out. */
export const STATES_PER_SOUND = 3;

const SAME: Partial<Record<Phone, Sound>> = { hh: "h", jh: "j", ry: "tap", U: "I" };

/** For a sound with few examples, or only spoken ones: another that may be sung in its place. */
export const STAND_INS: Partial<Record<Sound, Sound>> = {
  aa: "a",
  ae: "a",
  ah: "a",
  aw: "a",
  ax: "a",
  ay: "a",
  ao: "o",
  ow: "o",
  oy: "o",
  eh: "e",
  ey: "e",
  er: "e",
  ih: "i",
  iy: "i",
  uh: "u",
  uw: "u",
  N: "n",
  ng: "N",
  my: "m",
  ny: "n",
  py: "p",
  ty: "t",
  ky: "k",
  by: "b",
  dy: "d",
  gy: "g",
  hy: "sh",
  zh: "j",
  I: "h",
  pau: "br",
  br: "pau",
};

export const SOUNDS: readonly Sound[] = [...PHONES.filter((phone) => !SAME[phone]), "tap"];

/** `previous` and `next` tell a tapped r from an English one. */
export function soundOf(previous: string | undefined, phone: Phone, next: string | undefined): Sound {
  const isPlain = (other: string | undefined): boolean => PLAIN_VOWELS.includes(other as Phone);
  return phone === "r" && (isPlain(next) || isPlain(previous)) ? "tap" : (SAME[phone] ?? phone);
}

export function firstState(sound: Sound): number {
  return SOUNDS.indexOf(sound) * STATES_PER_SOUND;
}

export function soundOfState(state: number): Sound {
  return SOUNDS[Math.floor(state / STATES_PER_SOUND)];
}

/** Sounds of a family share what training and adaptation learn of any of them. */
export function family(sound: Sound): string {
  if (sound === "tap") return "voiced-stop";
  if (sound === "cl") return "stop";
  return isPause(sound) ? "pause" : phoneKind(sound).replace(/whisper|affricate/, "fricative");
}
