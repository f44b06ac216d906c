import { isVowel, type Phone } from "./phones.js";
import { type Syllable, syllabify, vowelIndices } from "./syllable.js";

/** From the most open. */
const OPENNESS = "aoeiu";

/**
 * Syllables of the five plain vowels. Where i or u stands beside another vowel, it is a glide: "cuer" is sung on its e,
 * and "Traum" on its a.
 */
export function plainSyllables(phones: readonly Phone[], splitsFinal = false): Syllable[] {
  const vowels = vowelIndices(phones);
  const rank = (at: number): number => (isVowel(phones[at]) ? OPENNESS.indexOf(phones[at]) : OPENNESS.length);
  const held = vowels.filter((at) => {
    if (!"iu".includes(phones[at])) return true;
    // In an unhyphenated "gloria", the last two vowels have a note each.
    if (splitsFinal && phones[at] === "i" && at + 2 === phones.length && isVowel(phones[at + 1])) return true;
    return !(rank(at - 1) < 3 || isVowel(phones[at + 1]));
  });
  const glided = phones.map((phone, at): Phone => {
    if (!isVowel(phone) || held.includes(at) || !isVowel(phones[at + 1])) return phone;
    return phone === "i" ? "y" : "w";
  });
  return syllabify(glided, held);
}
