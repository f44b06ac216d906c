import type { Language } from "../../lyrics/languages.js";
import { checkLyricsLength } from "../../lyrics/pronounce.js";
import { AH, type Syllable } from "../../lyrics/syllable.js";
import { SyllableReader } from "../../lyrics/syllable-reader.js";
import { tidy } from "../../lyrics/tokens.js";
import type { PronouncedNotes } from "../../score/pronounce-notes.js";
import type { ScoreNote } from "../../score/score.js";

/** Stands for `_` while the text is tidied, which would take that for a space. */
const HOLD = "\ue000";
const WORD = /[^\s,;:!?、。—–/|]+/g;
/** Spaces, hyphens and holds between two syllables of one word, as in "glo - _ _ ri - a". */
const HYPHEN = /[ \ue000]{0,200}[-‐‑][-‐‑ \ue000]*/g;

/** What one note is given. It is empty where the syllable before is held. */
type Slot = Syllable[];

/** Sets a text to the notes, a syllable to each. A text that has just as many syllables as the score's own takes their places. */
export async function fitLyrics(
  lyrics: string,
  notes: readonly ScoreNote[],
  language: Language | undefined,
): Promise<PronouncedNotes> {
  checkLyricsLength(lyrics);
  const text = tidy(lyrics.replace(/\p{Cc}/gu, "\n").replace(/[_＿]/g, HOLD))
    .replace(/(?<=[a-z]\ue000{1,50})(?=[a-z])/gi, "-")
    .replace(HYPHEN, (gap) => `${gap.replace(/[^\ue000]/g, "")}-`)
    .replace(/\ue000(?![-\ue000])/g, "$& ");
  const words = (text.match(WORD) ?? []).map((word) => word.split("-").filter(Boolean));
  const bare = words.map((parts) => parts.map((part) => part.replaceAll(HOLD, "")).filter(Boolean));
  const reader = await SyllableReader.of(bare, language);

  const slots: Slot[] = [];
  for (const [w, parts] of words.entries()) {
    const read = await reader.split(bare[w]);
    let partsLeft = bare[w].length;
    for (const part of parts) {
      if (part.replaceAll(HOLD, "") !== "")
        for (const slot of read.splice(0, --partsLeft > 0 ? 1 : read.length)) slots.push(slot);
      for (const character of part) if (character === HOLD) slots.push([]);
    }
  }
  return deal(joinConsonants(slots), notes, text.includes(HOLD), reader.warnings());
}

/** Consonants with no vowel, such as a doubled one in Japanese, take no note of their own. */
function joinConsonants(slots: readonly Slot[]): Slot[] {
  const joined: Slot[] = [];
  let waiting: Slot = [];
  for (const slot of slots) {
    const isVoiced = slot.some(({ vowel }) => vowel);
    if (slot.length > 0) for (const syllable of slot) waiting.push(syllable);
    if (slot.length > 0 && !isVoiced) continue;
    joined.push(waiting);
    waiting = [];
  }
  if (joined.length > 0) joined.push([...(joined.pop() ?? []), ...waiting]);
  return joined;
}

function deal(slots: Slot[], notes: readonly ScoreNote[], hasHolds: boolean, warnings: string[]): PronouncedNotes {
  if (slots.length === notes.length) return { syllables: slots, warnings };
  // The only other holds are Japanese long marks, which need not have a note.
  const sounded = hasHolds ? [] : slots.filter((slot) => slot.length > 0);
  if (sounded.length === notes.length) return { syllables: sounded, warnings };
  if (sounded.length > 0 && sounded.length === notes.filter((note) => note.syllables.length > 0).length) {
    let next = 0;
    return { syllables: notes.map((note) => (note.syllables.length > 0 ? sounded[next++] : [])), warnings };
  }
  const counted = (count: number, what: string): string => `${count} ${what}${count === 1 ? "" : "s"}`;
  const outcome =
    slots.length < notes.length
      ? 'the rest is sung on "ah"; write _ to hold a syllable for another note'
      : "the rest of the text is left out";
  return {
    syllables: notes.map((_, i) => slots[i] ?? (i === slots.length ? [AH] : [])),
    warnings: [
      ...warnings,
      `the lyrics have ${counted(slots.length, "syllable")} for ${counted(notes.length, "note")}, so ${outcome}`,
    ],
  };
}
