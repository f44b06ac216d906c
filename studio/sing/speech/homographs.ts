import { readings } from "./rewrite.js";

/** In CMUdict's notation: as a verb, and otherwise. */
const HOMOGRAPHS = readings(
  "close=K L OW1 Z/K L OW1 S, use=Y UW1 Z/Y UW1 S, excuse=IH0 K S K Y UW1 Z/IH0 K S K Y UW1 S, live=L IH1 V/L AY1 V",
  "lives=L IH1 V Z/L AY1 V Z, wind=W AY1 N D/W IH1 N D, tear=T EH1 R/T IH1 R, tears=T EH1 R Z/T IH1 R Z",
  "record=R IH0 K AO1 R D/R EH1 K ER0 D, present=P R IH0 Z EH1 N T/P R EH1 Z AH0 N T",
  "object=AH0 B JH EH1 K T/AA1 B JH EH0 K T, project=P R AH0 JH EH1 K T/P R AA1 JH EH0 K T",
  "subject=S AH0 B JH EH1 K T/S AH1 B JH IH0 K T, desert=D IH0 Z ER1 T/D EH1 Z ER0 T",
);
/** With no cue, these are more often verbs. */
const USUAL_VERBS = /^(use|live)$/;
const BEFORE_VERB =
  /^(to|i|you|we|they|he|she|who|please|will|would|can|could|should|must|may|might|don't|didn't|\w+'ll)$/;
const AFTER_VERB = /^(the|a|an|my|your|his|her|our|their|it|me|him|us|them)$/;
const BEFORE_NOUN = /^(the|a|an|no|any|my|your|his|her|its|our|their|of|in|for|is|was|are|were)$/;
const BEFORE_PAST = /^(have|has|had|was|were|is|are|be|been|he|she|already|\w+'ve)$/;

/** The pronunciation of a word in lower case that has two, by its neighbours. Undefined for any other. */
export function homograph(word: string, previous: string, next: string): string | undefined {
  if (word === "read") return BEFORE_PAST.test(previous) ? "R EH1 D" : "R IY1 D";
  if (word === "lead") return /^(of|with)$/.test(previous) ? "L EH1 D" : "L IY1 D";
  if (!Object.hasOwn(HOMOGRAPHS, word)) return undefined;
  const isVerb =
    !BEFORE_NOUN.test(previous) && (BEFORE_VERB.test(previous) || AFTER_VERB.test(next) || USUAL_VERBS.test(word));
  return HOMOGRAPHS[word].split("/")[isVerb ? 0 : 1];
}
