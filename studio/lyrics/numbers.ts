import numberToWords from "number-to-words";

/** Longer numbers are read digit by digit. */
const MAX_DIGITS = 12;
const MAX_GROUPED_DIGITS = 15;
const JAPANESE_DIGITS = "ぜろ いち に さん よん ご ろく なな はち きゅう".split(" ");
const JAPANESE_PLACES = ["", "じゅう", "ひゃく", "せん"];
const JAPANESE_MYRIADS = ["", "まん", "おく"];
/** Where a digit and its place change each other's sound. */
const JAPANESE_JOINS: Record<string, string> = {
  さんひゃく: "さんびゃく",
  ろくひゃく: "ろっぴゃく",
  はちひゃく: "はっぴゃく",
  さんせん: "さんぜん",
  はちせん: "はっせん",
};

/** Digits, with any thousands separators, decimals, and the ending of an ordinal or a decade. */
export const NUMBER = /(\d{1,3}(?:,\d{3})+(?!\d)|\d+)(?:\.(\d+))?(?:(st|nd|rd|th|'?s)(?![a-z]))?/;

function isCode(digits: string): boolean {
  return digits.length > MAX_DIGITS || /^0\d/.test(digits);
}

/** Digits with commas are a count, as far as the trillions. */
function isEnglishCode(written: string): boolean {
  const digits = written.replaceAll(",", "");
  return digits === written ? isCode(digits) : digits.length > MAX_GROUPED_DIGITS;
}

function englishWhole(written: string, mayBeYear: boolean): string {
  const { toWords } = numberToWords;
  const digits = written.replaceAll(",", "");
  if (isEnglishCode(written)) return [...digits].map((digit) => toWords(digit)).join(" ");
  const year = mayBeYear && /^(1[1-9]|20(?!0))(\d\d)$/.exec(written);
  if (!year) return toWords(digits);
  const rest = Number(year[2]);
  return `${toWords(year[1])} ${rest === 0 ? "hundred" : rest < 10 ? `oh ${toWords(rest)}` : toWords(rest)}`;
}

/** The words of a text that matches `NUMBER`. From 1100 to 2099, a whole number with no comma may be a year. */
export function englishNumber(text: string, mayBeYear = true): string[] {
  const [, whole, decimals, ending] = NUMBER.exec(text) as RegExpExecArray;
  let words = englishWhole(whole, mayBeYear && !decimals);
  if (decimals) words += ` point ${[...decimals].map((digit) => numberToWords.toWords(digit)).join(" ")}`;
  else if (/^'?s$/.test(ending)) words = `${words.replace(/y$/, "ie").replace(/x$/, "xe")}s`;
  else if (ending && !isEnglishCode(whole)) words = numberToWords.toWordsOrdinal(whole.replaceAll(",", ""));
  return words.match(/[a-z]+/g) ?? [];
}

/** Likewise in kana, by the Chinese readings. */
export function japaneseNumber(text: string): string {
  const [, whole, decimals] = NUMBER.exec(text) as RegExpExecArray;
  const digits = whole.replaceAll(",", "");
  const spell = (run: string): string => [...run].map((digit) => JAPANESE_DIGITS[Number(digit)]).join("");
  const places = [...digits].map((digit, i) => {
    const power = digits.length - 1 - i;
    const place = JAPANESE_PLACES[power % 4];
    const said = digit === "0" ? "" : (digit === "1" && place ? "" : spell(digit)) + place;
    const endsMyriad = place === "" && Number(digits.slice(Math.max(0, i - 3), i + 1)) > 0;
    return (JAPANESE_JOINS[said] ?? said) + (endsMyriad ? JAPANESE_MYRIADS[power / 4] : "");
  });
  return (
    (isCode(digits) || digits === "0" ? spell(digits) : places.join("")) + (decimals ? `てん${spell(decimals)}` : "")
  );
}
