/** A written form, and what is said for it, from the pattern's groups. A group that took no part is undefined. */
export type Rewrite = readonly [pattern: RegExp, said: string | ((...groups: string[]) => string)];

/** Follows a letter that is said by its name. A tidied text has none of its own. */
export const LETTER_MARK = "·";

export function spelt(letters: string): string {
  return letters.replace(/[^a-z]/gi, "").replace(/./g, ` $&${LETTER_MARK} `);
}

/** A global pattern, written with no doubled backslashes and with others inside it. */
export function pattern(parts: TemplateStringsArray, ...inner: string[]): RegExp {
  return new RegExp(String.raw(parts, ...inner), "g");
}

/** A pattern's source for any of a table's keys, the longest first. */
export function anyKey(table: object): string {
  return Object.keys(table)
    .sort((a, b) => b.length - a.length)
    .map((key) => key.replace(/[$.+*^]/g, "\\$&"))
    .join("|");
}

/** From `written=said` pairs. */
export function readings(...lines: string[]): Record<string, string> {
  return Object.fromEntries(lines.flatMap((line) => line.split(", ")).map((pair) => pair.split(/(?<=.)=/)));
}

/** Applies each in turn to the whole text. */
export function rewrite(text: string, rewrites: readonly Rewrite[]): string {
  return rewrites.reduce(
    (before, [form, said]) =>
      (typeof said === "string"
        ? before.replace(form, said)
        : before.replace(form, (_, ...groups) => said(...groups))
      ).replace(/ {2,}/g, " "),
    text,
  );
}
