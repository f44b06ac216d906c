/** One who sings a line, such as the second tenor. */
export interface Singer {
  kind: string;
  number?: number;
}

export const VOCAL_NAME =
  /voice|vocal|\bvox\b|\bvoi?[xz]\b|\bvoce\b|\bsing|gesang|\bc[h]?ant|sopran|mezzo|\b(contr)?alto?\b|t[eé]nor|bariton|cho(ir|r)|^[satb]$|ボーカル|歌/i;
export const INSTRUMENT_NAME =
  /sax|flute|clarinet|trombone|guitar|viol|recorder|horn|synth|piano|organ|drum|tuba|continuo|string|(double|electric|acoustic|upright|fretless)\W*bass/i;
/** Choir, voice and synthetic voice. */
export const VOCAL_PROGRAMS = [52, 53, 54];

/** A longer name is a title or a remark. */
const MAX_NAME_CHARACTERS = 80;
const KINDS = Object.entries({
  soprano: /^(s|sop|sopr|sopran[oi]?s?|ソプラノ)$/,
  mezzo: /^(mez|mezzos?)$/,
  alto: /^(a|(contr)?alt[oi]?s?|アルト)$/,
  tenor: /^(t|ten|tenor[eis]?|tenores|テノール|テナー)$/,
  baritone: /^(bar|bari|bar[iy]ton[eo]?s?|バリトン)$/,
  bass: /^(b|bs|bas|bass[eio]?s?|bajos?|バス)$/,
});
const NUMERALS = ["i", "ii", "iii", "iv"];

/** The singers that a part's name lists, in its order: two for "S/A", "Women" or "Tenor I & II". */
export function singersNamed(name: string): Singer[] {
  if (name.length > MAX_NAME_CHARACTERS || INSTRUMENT_NAME.test(name)) return [];
  const words =
    name
      .toLowerCase()
      .replaceAll("é", "e")
      .replace(/mezzo\W*sopran\w*/g, "mezzo")
      .replace(/bass-baritone?/g, "bass")
      .replace(/\bin [ab]\b/g, "")
      .replace(/\b(?=[satb]{2})s{0,2}a{0,2}t{0,2}b{0,2}\b/g, (initials) => [...initials].join(" "))
      .match(/\p{L}+|\d+/gu) ?? [];
  const singers: Singer[] = [];
  let leading: number | undefined;
  for (const word of words) {
    // In "Trumpet A" or "A Hymn", a letter is no initial.
    const isStray = word.length === 1 && words.some((other) => isForeign(other));
    const kind = isStray ? undefined : kindOf(word);
    const number = numberOf(word);
    const last = singers.at(-1);
    if (kind) singers.push({ kind, number: last ? undefined : leading });
    else if (number && !last) leading = number;
    else if (number && last?.number) singers.push({ kind: last.kind, number });
    else if (number && last) last.number = number;
  }
  if (singers.length > 0) return singers;
  if (/\b(women|ladies|female|frauen|femmes)|女声/i.test(name)) return [{ kind: "soprano" }, { kind: "alto" }];
  return /\b(men|male|männer|hommes)\b|男声/i.test(name) ? [{ kind: "tenor" }, { kind: "bass" }] : [];
}

/** Whether the text names singers and nothing else. */
export function isOnlySingers(text: string): boolean {
  return (text.toLowerCase().match(/\p{L}+|\d+/gu) ?? []).every((word) => kindOf(word) ?? numberOf(word));
}

function kindOf(word: string): string | undefined {
  return KINDS.find(([, pattern]) => pattern.test(word))?.[0];
}

function numberOf(word: string): number | undefined {
  return (/^\d$/.test(word) ? Number(word) : NUMERALS.indexOf(word) + 1) || undefined;
}

function isForeign(word: string): boolean {
  return !isOnlySingers(word) && !/^(and|solo|choir|chorus|coro|st|nd|\d+|.)$/.test(word);
}
