import type { Phone } from "./phones.js";

/** What is aligned as one: a word, a Japanese mora, or one plain phone. */
export interface Word {
  /** As written. */
  text: string;
  /** The usual pronunciation. Never empty. */
  phones: Phone[];
  /** Others that a singer may choose. */
  variants: Phone[][];
  /** Of each vowel in `phones`, where the dictionary gives it: 0 for none, 1 for primary, 2 for secondary. */
  stresses?: number[];
  /** What follows: nothing, a space, or the punctuation and line ends before the next word. */
  after: string;
}

export type Pronunciation = Pick<Word, "phones" | "variants" | "stresses">;
