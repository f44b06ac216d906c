import { ABBREVIATIONS, LETTERS_AND_SYMBOLS } from "./abbreviations.js";
import { QUANTITIES } from "./quantities.js";
import { LETTER_MARK, pattern, rewrite } from "./rewrite.js";

/** The words between two pauses. */
export interface Phrase<Word = string> {
  /** Never empty. */
  words: Word[];
  /** "rise" is for a question that asks for yes or no, and "more" for a sentence that goes on. */
  tune: "fall" | "rise" | "more";
  pauseSeconds: number;
}

/** The first that is found between two words gives the pause. */
const BREAKS: readonly [marks: RegExp, pauseSeconds: number, endsSentence: boolean][] = [
  [/\n ?\n/, 0.8, true],
  [/\.{3}(?![?!])/, 0.5, false],
  [/[.?!]/, 0.5, true],
  [/[;:]|\n ?[*—-]/, 0.3, true],
  [/[,()[\]{}—–]|--|\s-\s/, 0.18, false],
];
const BREATH_SECONDS = 0.12;
/** With no punctuation, a breath is taken before a conjunction after so many words, and anywhere after twice as many. */
const BREATH_WORDS = 12;
const CONJUNCTION = /^(and|but|or|because|which|who|that|when|while|where|if|although|unless|until)$/i;
const QUESTION_WORD = /^(what|who|whom|whose|which|when|where|why|how)('|$)/i;
/** After a comma, it shows that a "when" before it asked nothing. */
const AUXILIARY = /^(am|is|are|was|were|do|does|did|have|has|can|could|will|would|shall|should|may)(n't)?$/i;
/** A hyphen parts two words, but for a prefix that is none. */
const WORD = pattern`((?:\b(?:[Ee]|[Cc]o|[Rr]e|[Ww]i)-)?[A-Za-z]+(?:'[A-Za-z]+)*(?:${LETTER_MARK}|(?<=in)')?)`;

/** A tidied text as it is said: all in words, and cut at its pauses. */
export function readPhrases(text: string): Phrase[] {
  const parts = rewrite(text, [...ABBREVIATIONS, ...QUANTITIES, ...LETTERS_AND_SYMBOLS]).split(WORD);
  const phrases: Phrase[] = [];
  let words: string[] = [];
  let asksWhat = false;
  for (let i = 1; i < parts.length; i += 2) {
    const [word, gap, next] = parts.slice(i, i + 3);
    if (/^(and|but|so|)$/i.test(words.join(" ")))
      asksWhat = QUESTION_WORD.test(word) || (asksWhat && !AUXILIARY.test(word));
    words.push(word);
    const found = BREAKS.find(([marks]) => marks.test(gap));
    const needsBreath = words.length >= (CONJUNCTION.test(next) ? 1 : 2) * BREATH_WORDS;
    if (!found && next && !needsBreath) continue;
    const endsSentence = !next || found?.[2] || gap.includes("?");
    const tune = !endsSentence ? "more" : gap.includes("?") && !asksWhat ? "rise" : "fall";
    phrases.push({ words, tune, pauseSeconds: found?.[1] ?? BREATH_SECONDS });
    words = [];
    asksWhat &&= !endsSentence;
  }
  return phrases;
}
