import { clamp } from "../../../src/dsp/scales.js";
import { isVowel } from "../../lyrics/phones.js";
import type { TimedPhone } from "../performance.js";
import type { Phrase } from "./phrases.js";
import type { SpokenWord } from "./spoken-words.js";

/** A point that the voice passes through. */
export interface Target {
  seconds: number;
  /** Over the usual pitch. */
  semitones: number;
  gainDb: number;
}

// In semitones over the usual pitch.
/** Unaccented syllables sink along a line. It starts lower where a sentence goes on after a pause. */
const BASELINE = { newSentence: 1, resumed: 0.3, end: -1.8 };
/** Accents stand over that line, the first of a phrase the most. */
const ACCENT = { first: 2.6, middle: 1.6, last: 2.4 };
/** From the last accent on: where the pitch turns, and where it ends. */
const TUNES = { fall: [-2.5, -4], more: [-1.5, 1], rise: [2, 6] };
const WEAK_DB = -2;
const END_DB = { fall: -4, more: -2, rise: -1 };

/** The targets of a phrase, in order of time. `timed` are its phones. */
export function intone(
  { words, tune }: Phrase<SpokenWord>,
  timed: readonly TimedPhone[],
  startsSentence: boolean,
): Target[] {
  const vowels = words
    .flatMap(({ phones, isWeak }) => {
      const accent = isWeak ? -1 : phones.findLastIndex(({ stress }) => stress === 1);
      return phones.map((_, i) => i === accent);
    })
    .map((isAccented, i) => ({ ...timed[i], isAccented }))
    .filter(({ phone }) => isVowel(phone));
  if (vowels.length === 0) return [{ seconds: timed[0].startSeconds, semitones: 0, gainDb: 0 }];
  const last = vowels[vowels.length - 1];
  const first = vowels.find(({ isAccented }) => isAccented);
  const nucleus = vowels.findLast(({ isAccented }) => isAccented) ?? last;
  const [from, to] = [timed[0].startSeconds, last.endSeconds];
  const top = startsSentence ? BASELINE.newSentence : BASELINE.resumed;
  const target = ({ startSeconds, endSeconds }: TimedPhone, share: number, over: number, gainDb: number): Target => {
    const seconds = startSeconds + share * (endSeconds - startSeconds);
    return {
      seconds,
      semitones: top + (BASELINE.end - top) * clamp((seconds - from) / (to - from), 0, 1) + over,
      gainDb,
    };
  };

  const head = vowels
    .slice(0, vowels.indexOf(nucleus))
    .map((vowel) =>
      vowel.isAccented
        ? target(vowel, 0.7, vowel === first ? ACCENT.first : ACCENT.middle, 0)
        : target(vowel, 0.5, 0, WEAK_DB),
    );
  // A question rises from a low accent.
  const peak = target(nucleus, nucleus === last ? 0.15 : 0.4, tune === "rise" ? 0 : ACCENT.last, 0);
  const [turn, end] = TUNES[tune];
  return [
    { seconds: from, semitones: top, gainDb: 0 },
    ...head,
    peak,
    { seconds: (peak.seconds + to) / 2, semitones: turn, gainDb: END_DB[tune] / 2 },
    { seconds: to, semitones: end, gainDb: END_DB[tune] },
    { seconds: timed[timed.length - 1].endSeconds, semitones: end, gainDb: END_DB[tune] },
  ];
}
