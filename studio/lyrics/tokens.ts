import { MelismaError } from "../../src/error.js";
import { NUMBER } from "./numbers.js";

/** A number, a run of kana, or a word in letters. */
export interface Token {
  kind: "number" | "kana" | "letters";
  /** In a word, `-` stands between its written syllables or parts. */
  text: string;
  /** As in `Word`. */
  after: string;
}

const KANA = "[ぁ-ゖゝゞァ-ヶー-ヾ]";
const LETTER = `(?:(?!${KANA})[\\p{L}\\p{M}])`;
const TOKEN = new RegExp(
  `(?<number>${NUMBER.source})|(?<kana>${KANA}(?:${KANA}|[〜~])*)|'?${LETTER}(?:${LETTER}|'|-(?='?${LETTER}))*`,
  "gu",
);
const HEADING = /^\(?(chorus|verse|refrain|bridge|intro|outro)( \d+)?(\):?|:) *$/gim;
const KANJI = /\p{Script=Han}+/u;

export function tidy(text: string): string {
  return (
    text
      .replace(/[‘’‛ʼʻ`´′]/g, "'")
      // Half-width kana, full-width letters and ligatures become the usual ones.
      .replace(/[゛゜]/g, (mark) => (mark === "゛" ? "\u3099" : "\u309a"))
      .normalize("NFKC")
      .replace(/\p{Cf}/gu, "")
      // Headings such as [Chorus], the time tags of an LRC file, and the numbers of verses.
      .replace(/\[[^\]\n]{0,200}\]|<\d+:[\d.]+>|^ *\d{1,2}[.)] +(?=\S)/gm, "")
      .replace(HEADING, "")
      // A reading in brackets stands for the kanji before it.
      .replace(/\p{Script=Han}{1,20}[(《]([ぁ-ゖァ-ヶー]+)[)》]/gu, "$1")
      .replace(/[^\S\n]+/g, " ")
      .replace(/_+/g, " ")
      .replace(/(?<=[\p{L}']) {0,3}[-‐‑](?: {0,3}[-‐‑](?= )){0,20} {0,3}(?='?\p{L})/gu, "-")
  );
}

function refuseKanji(text: string): void {
  const kanji = KANJI.exec(text);
  if (!kanji) return;
  const line = text.slice(0, kanji.index).split("\n").length;
  throw new MelismaError(
    "invalid-argument",
    `line ${line} of the lyrics has kanji ("${[...kanji[0]].slice(0, 10).join("")}"), which can be read in several ways; write them in kana or romaji`,
  );
}

export function tokenise(lyrics: string): Token[] {
  const text = tidy(lyrics);
  refuseKanji(text);
  const matches = [
    ...text
      .replace(/&/g, " and ")
      .replace(/(?<=\d) ?%/g, " percent")
      .matchAll(TOKEN),
  ];
  return matches.map((match, i) => {
    const gap = match.input.slice(match.index + match[0].length, matches[i + 1]?.index);
    return {
      kind: match.groups?.number ? "number" : match.groups?.kana ? "kana" : "letters",
      text: match[0],
      after: gap === "-" ? "" : gap.replace(/[^\n.,;:!?。、—–]/g, "") || (gap && " "),
    };
  });
}
