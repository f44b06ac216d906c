import { endsWithHyphen, splitSyllables, type TimedWords } from "../syllables.js";
import type { TimedEvent } from "./midi-events.js";

/** A karaoke file's titles start with @, and sequencers' own marks with %. */
const NOT_SUNG = /^[@%]/;
/** Tags for the character set and the credits, and readings in square brackets. */
const MARKUP = /\{[@#][^{}]*\}|\[[^[\]]*\]/g;
/** A new line or a new page. */
const LINE_BREAK = /\\[rn]$|[\\/]|^[<>^]/g;

/** The words of one track, from its events of one kind. */
export function readWords(track: readonly TimedEvent[], kind: "lyrics" | "text"): TimedWords[] {
  const events = track.flatMap((event) =>
    event.type === kind && !NOT_SUNG.test(event.text)
      ? [{ seconds: event.seconds, text: event.text.replace(MARKUP, "").replace(LINE_BREAK, "\n") }]
      : [],
  );
  // Either spaces mark where words end, or hyphens mark where they do not. Line breaks come in both styles.
  const count = (test: (text: string) => boolean): number => events.filter(({ text }) => test(text)).length;
  const isSpaced = count((text) => text.startsWith(" ") || text.endsWith(" ")) > count(endsWithHyphen);
  const words: TimedWords[] = [];
  let isHyphenated = false;
  for (const { seconds, text } of events) {
    const last = words.at(-1)?.syllables.at(-1);
    if (last && text.trimStart().startsWith("-") && /\p{L}/u.test(text)) last.endsWord = false;
    else if (last && !isHyphenated && /^\s/.test(text)) last.endsWord = true;
    const syllables = splitSyllables(text, !isSpaced || /\s$/.test(text));
    if (syllables.length === 0) continue;
    words.push({ startSeconds: seconds, syllables });
    isHyphenated = endsWithHyphen(text);
  }
  const last = words.at(-1)?.syllables.at(-1);
  if (last) last.endsWord = true;
  return words;
}
