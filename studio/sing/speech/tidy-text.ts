import { decodeText } from "../../lyrics/decode-text.js";

/** Whatever has no English reading: other scripts, emoji and rare symbols. */
const UNREADABLE = /[^ -~\n£€¥¢°×÷±−–—§©]+/gu;
/** Text that is piped from a program may have a terminal's. */
const COLOUR_CODE = /\p{Cc}(?<!\s)\[[\d;]{0,20}m/gu;

/** The text in ASCII and the few other signs that are read, and what had to be left out of it. */
export async function tidyText(source: string): Promise<{ text: string; leftOut: string[] }> {
  let text = decodeText(source.replace(COLOUR_CODE, "").replace(/[^\P{Cc}\s\u0085]/gu, " "))
    .replace(/(?<=\d)[\u00a0\u2009\u202f](?=\d{3}(?!\d))/g, ",")
    .replace(/[‘’‛‚ʼʻ`´′]/g, "'")
    .replace(/[“”„‟«»‹›″]/g, '"')
    .replace(/[‐‑]/g, "-")
    .replace(/№/g, "#")
    .replace(/㎡/g, "m²")
    .replace(/‒/g, "–")
    .replace(/[―•‣◦]/g, "—")
    .replace(/[®™¿¡]/g, " ")
    .replace(/[µμ](?=[gm]\b)/g, "mc")
    .replace(/(?<=\d)º(?= ?[CF]\b)/g, "°")
    // Normalising would join these to the digits before them.
    .replace(/[¼-¾⅐-⅞]/g, " $&")
    .replace(/[⁻⁰¹²³⁴-⁹]+/g, (power) => ({ "²": " squared ", "³": " cubed " })[power] ?? ` to the power of ${power} `)
    .normalize("NFKC")
    .replaceAll("⁄", "/")
    .replace(/\p{Cf}/gu, "")
    .replace(/(?<=[\p{Script=Latin}\d])\p{M}+/gu, "");
  const accented = /(?![a-zA-Z])\p{Script=Latin}/gu;
  if (text.search(accented) >= 0) {
    const anyAscii = (await import("any-ascii")).default;
    text = text.replace(accented, (letter) => anyAscii(letter));
  }
  text = text.replace(/[^\S\n]/g, " ");
  return { text: text.replace(UNREADABLE, " ").replace(/ +/g, " "), leftOut: text.match(UNREADABLE) ?? [] };
}
