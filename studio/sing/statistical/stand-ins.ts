import { isVowel, type Phone, phoneKind } from "../../lyrics/phones.js";
import { soundOf } from "../../voices/align/sounds.js";
import type { TimedPhone } from "../performance.js";
import type { Context } from "./singer-model.js";

/** A stretch of one phone that the model has, or of `pau`. */
export interface Segment extends TimedPhone {
  /** Replaces what its real surroundings would give. */
  context?: Partial<Context>;
  /** Takes away its voice, and adds this to its level. */
  whisperDb?: number;
}

/** The English vowel whose transitions a plain vowel borrows. */
const NEAREST_VOWELS: Partial<Record<Phone, Phone>> = { a: "aa", i: "iy", u: "uw", e: "eh", o: "ao" };

/** `share` is of the phone's length. */
type Part = Omit<Segment, "startSeconds" | "endSeconds"> & { share?: number };

/** A short d between vowels is a flap. */
const TAP: Part = { phone: "d", context: { before: "er", length: -1 } };
const GLIDE: Part = { phone: "y", share: 0.35 };
const palatal = (part: Part): Part[] => [{ ...part, share: 0.65 }, GLIDE];
const whisper = (vowel: Phone, whisperDb: number): Part[] => [
  { phone: "hh", context: { before: "pau", after: vowel }, whisperDb },
];

/** The voice is one English speaker's, so that it stays one voice. It makes the other phones out of hers. */
const STAND_INS: Partial<Record<Phone, Part[]>> = {
  h: [{ phone: "hh" }],
  j: [{ phone: "jh" }],
  N: [{ phone: "ng" }],
  cl: [{ phone: "pau" }],
  ts: [
    { phone: "t", share: 0.4 },
    { phone: "s", share: 0.6 },
  ],
  I: whisper("iy", 0),
  U: whisper("uw", 0),
  br: whisper("ah", -12),
  my: palatal({ phone: "m" }),
  ny: palatal({ phone: "n" }),
  py: palatal({ phone: "p" }),
  ty: palatal({ phone: "t" }),
  ky: palatal({ phone: "k" }),
  by: palatal({ phone: "b" }),
  dy: palatal({ phone: "d" }),
  gy: palatal({ phone: "g" }),
  hy: palatal({ phone: "hh" }),
  ry: palatal(TAP),
};

export function nearestEnglish(phone: Phone): Phone {
  return NEAREST_VOWELS[phone] ?? phone;
}

export function isDiphthong(phone: Phone): boolean {
  return ["aw", "ay", "ey", "ow", "oy"].includes(phone);
}

/** The phones in the model's terms. A pause, or a steady vowel, that comes twice running is one segment. */
export function segmentsOf(phones: readonly TimedPhone[]): Segment[] {
  const segments: Segment[] = [];
  for (const [index, { startSeconds, endSeconds }] of phones.entries()) {
    const parts = partsOf(phones[index - 1]?.phone, phones[index].phone, phones[index + 1]?.phone);
    let seconds = startSeconds;
    for (const { share = 1, ...part } of parts) {
      const start = seconds;
      seconds += share * (endSeconds - startSeconds);
      const last = segments.at(-1);
      const isSteady = part.phone === "pau" || (isVowel(part.phone) && !isDiphthong(part.phone));
      if (isSteady && last?.phone === part.phone) last.endSeconds = seconds;
      else segments.push({ ...part, startSeconds: start, endSeconds: seconds });
    }
  }
  return segments;
}

function partsOf(before: Phone | undefined, phone: Phone, after: Phone | undefined): Part[] {
  if (phone === "r" && soundOf(before, phone, after) === "tap") return [TAP];
  // A doubled fricative is held as itself, and not as a silence.
  if (phone === "cl" && after && phoneKind(after) === "fricative") return partsOf(before, after, after);
  return STAND_INS[phone] ?? [{ phone }];
}
