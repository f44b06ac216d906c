import { isVowel, type Phone, phoneKind } from "./phones.js";

/** What is sung on one vowel. The onset and the coda may have other vowels, which are only touched. */
export interface Syllable {
  onset: Phone[];
  /** A vowel, or a nasal that is hummed. Undefined where there are only consonants. */
  vowel: Phone | undefined;
  coda: Phone[];
  endsWord: boolean;
}

/** For notes with no words, or with none that can be read. */
export const AH: Syllable = { onset: [], vowel: "aa", coda: [], endsWord: true };

export function vowelIndices(phones: readonly Phone[]): number[] {
  return phones.flatMap((phone, i) => (isVowel(phone) ? [i] : []));
}

/** Cuts phones into syllables around those at the `held` indices. Of a cluster, the first consonant stays behind. */
export function syllabify(phones: readonly Phone[], held: readonly number[]): Syllable[] {
  if (held.length === 0) {
    const hummed = phones.findIndex((phone) => phoneKind(phone) === "nasal");
    if (hummed >= 0) return syllabify(phones, [hummed]);
    return [{ onset: [...phones], vowel: undefined, coda: [], endsWord: false }];
  }
  const cuts = held.map((at, i) => (i === 0 ? 0 : held[i - 1] + (at - held[i - 1] > 2 ? 2 : 1)));
  return held.map((at, i) => ({
    onset: phones.slice(cuts[i], at),
    vowel: phones[at],
    coda: phones.slice(at + 1, cuts[i + 1]),
    endsWord: false,
  }));
}
