import { isVowel, type Phone, type PhoneKind, PLAIN_VOWELS, phoneKind } from "../../lyrics/phones.js";

// Median lengths in ms, rounded, in the labels of the Nitech songs and of CMU ARCTIC. Where both have a phone it is between them.
const BY_KIND: Record<PhoneKind, number> = {
  vowel: 70,
  whisper: 70,
  nasal: 70,
  approximant: 80,
  stop: 90,
  "voiced-stop": 60,
  fricative: 100,
  "voiced-fricative": 90,
  affricate: 115,
  "voiced-affricate": 105,
  closure: 70,
  pause: 100,
};
const BY_PHONE: Partial<Record<Phone, number>> = {
  ng: 95,
  r: 70,
  y: 70,
  t: 70,
  d: 45,
  sh: 125,
  h: 60,
  hh: 70,
  v: 60,
  dh: 50,
  // As the end of a syllable: about half of what it has on a note of its own.
  N: 130,
};
/** The r of Japanese and of most other languages is a tap. The songs' labels give it part of its vowel. */
const TAP_MS = 35;
/** Consonants are shorter in a cluster. */
const CLUSTER_RATIO = 0.8;

/** The unhurried length of each phone that is passed through on the way to `next`. */
export function naturalSeconds(phones: readonly Phone[], next?: Phone): number[] {
  const ratio = phones.filter((phone) => !isVowel(phone)).length > 1 ? CLUSTER_RATIO : 1;
  return phones.map((phone, i) => {
    const isTap = /^ry?$/.test(phone) && PLAIN_VOWELS.includes(phones[i + 1] ?? next);
    return (ratio * (isTap ? TAP_MS : (BY_PHONE[phone] ?? BY_KIND[phoneKind(phone)]))) / 1000;
  });
}
