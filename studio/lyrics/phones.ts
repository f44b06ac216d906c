/**
 * One set for both languages: ARPAbet in lower case, and the phones of Japanese singing databases. The two share
 * most consonants; `r` is a tap before a Japanese vowel.
 */
const PHONES_BY_KIND = {
  vowel: "a i u e o aa ae ah ao aw ax ay eh er ey ih iy ow oy uh uw",
  /** Japanese i and u without voice. */
  whisper: "I U",
  /** `N` is the Japanese nasal that is a beat by itself. */
  nasal: "m n ng N my ny",
  approximant: "l r ry w y",
  stop: "p t k py ty ky",
  "voiced-stop": "b d g by dy gy",
  fricative: "f th s sh h hh hy",
  "voiced-fricative": "v dh z zh",
  affricate: "ch ts",
  "voiced-affricate": "j jh",
  /** The hold before a doubled Japanese consonant. */
  closure: "cl",
  /** Silence, and a breath. */
  pause: "pau br",
} as const;

type Names<List> = List extends `${infer First} ${infer Rest}` ? First | Names<Rest> : List;
export type PhoneKind = keyof typeof PHONES_BY_KIND;
export type Phone = Names<(typeof PHONES_BY_KIND)[PhoneKind]>;

const KINDS = new Map(
  Object.entries(PHONES_BY_KIND).flatMap(([kind, names]) =>
    names.split(" ").map((name) => [name as Phone, kind as PhoneKind] as const),
  ),
);

export const PHONES: readonly Phone[] = [...KINDS.keys()];

/** The five plain vowels, which Japanese and the spelling rules for other languages use. */
export const PLAIN_VOWELS: readonly Phone[] = ["a", "i", "u", "e", "o"];

/** What other labellers write. */
const SILENCE = /^(sil\w*|pau\d*|sp|h#|epi|_|<sil>|<p:>|)$/i;
const ALIASES = new Map<string, Phone>([
  ["AP", "br"],
  ["axr", "er"],
  ["ix", "ih"],
  ["ux", "uw"],
  ["hv", "hh"],
  ["q", "cl"],
]);

export function phoneKind(phone: Phone): PhoneKind {
  return KINDS.get(phone) as PhoneKind;
}

export function isVowel(phone: string): boolean {
  return KINDS.get(phone as Phone) === "vowel";
}

export function isPause(phone: string): boolean {
  return KINDS.get(phone as Phone) === "pause";
}

/** Whether a phone is voiced throughout, and can be held on a note. */
export function isSonorant(phone: Phone): boolean {
  return /vowel|nasal|approximant/.test(phoneKind(phone));
}

/** Phones from a list that is known to be right, such as a table's. */
export function phoneList(names: string): Phone[] {
  return (names.match(/\S+/g) ?? []) as Phone[];
}

/**
 * Each name's phone, or undefined for a stranger. The names are judged together, because `N` is the Japanese nasal
 * among small letters, and a plain n among ARPAbet's capitals.
 */
export function recognisePhones(names: readonly string[]): (Phone | undefined)[] {
  const inCapitals = names.some((name) => !KINDS.has(name as Phone) && /^[A-Z]+\d?$/.test(name) && fromArpabet(name));
  return names.map((name) => {
    if (SILENCE.test(name)) return "pau";
    return ALIASES.get(name) ?? (KINDS.has(name as Phone) && !inCapitals ? (name as Phone) : fromArpabet(name));
  });
}

/** In either case, with or without a stress mark. */
export function fromArpabet(name: string): Phone | undefined {
  const lower = name.toLowerCase();
  if (lower === "ah0") return "ax";
  const unstressed = lower.replace(/(?<=^[aeiou].)[012]$/, "") as Phone;
  return KINDS.has(unstressed) ? unstressed : undefined;
}
