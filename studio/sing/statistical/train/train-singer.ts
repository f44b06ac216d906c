import { isVowel, PLAIN_VOWELS, phoneKind, phoneList } from "../../../lyrics/phones.js";
import { type ContextEffect, relativeLength, type SingerModel, type SingerPhone } from "../singer-model.js";
import { nearestEnglish } from "../stand-ins.js";
import { addScaled, LEVEL, NOISE, PHONE_SIZE } from "../state-vector.js";
import { alignStates, meanState } from "./align-states.js";
import { fitEffects, type Unexplained } from "./fit-effects.js";
import type { MeasuredPhone } from "./measure-phones.js";
import { meanOf, withTopBand } from "./sung-traits.js";
import { sungVowels } from "./sung-vowels.js";

/** The first rounds find the states' boundaries, which a few effects are enough for. */
const EFFECTS_BY_ROUND = [0, 4, 4, 28];
/** Phones that their neighbours change alike. What they share is learnt first, which serves the rare ones. */
const FAMILIES = [
  "iy ih ey",
  "eh ae ah ax",
  "aa ao ay aw",
  "ow oy uh uw",
  "m n ng",
  "p t k",
  "b d g",
  "f th",
  "v dh",
  "s z",
  "sh zh ch jh",
].map(phoneList);

interface Example extends MeasuredPhone, Unexplained {
  states: Float64Array;
}

/** `speech` is English, by the speaker whose voice this becomes; `singing` is Japanese and full band. Nothing is random. */
export function trainSinger(speech: readonly MeasuredPhone[], singing: readonly MeasuredPhone[]): SingerModel {
  const measured = atUsualLevel(withTopBand(speech, singing));
  const names = [...new Set(measured.map(({ phone }) => phone))].sort();
  const groups = names.map((name) => {
    const own = measured.filter(({ phone }) => phone === name);
    const usualSeconds = Math.exp(own.reduce((sum, { seconds }) => sum + Math.log(seconds), 0) / own.length);
    const examples = own.map((each): Example => {
      const context = { before: each.before, after: each.after, length: relativeLength(each.seconds, usualSeconds) };
      return { ...each, context, states: alignStates(each.frames), residual: new Float64Array(PHONE_SIZE) };
    });
    return { name, usualSeconds, examples };
  });
  const all = groups.flatMap(({ examples }) => examples);

  let effects: ContextEffect[] = [];
  for (const [round, maxCount] of EFFECTS_BY_ROUND.entries()) {
    const isLast = round === EFFECTS_BY_ROUND.length - 1;
    // A vowel or a glide has no events to find, and an even split keeps its middle in the middle.
    const aligned = all.filter(({ phone }) => !isVowel(phone) && phoneKind(phone) !== "approximant");
    for (const example of round > 0 ? aligned : []) {
      example.states = alignStates(example.frames, addScaled(example.states, example.residual, -1));
    }
    for (const { examples } of groups) {
      const mean = meanOf(examples.map(({ states }) => states));
      for (const example of examples) example.residual = addScaled(example.states.slice(), mean, -1);
    }
    effects = [...FAMILIES, ...names.map((name) => [name])].flatMap((phones) => {
      const members = (isLast ? all : aligned).filter(({ phone }) => phones.includes(phone));
      return fitEffects(members, maxCount).map((effect) => ({ ...effect, phones }));
    });
  }

  const sung = sungVowels(all, singing);
  const none = new Float64Array(0);
  const phones = groups.flatMap(({ name, usualSeconds, examples }): SingerPhone[] => [
    { name, usualSeconds, spoken: meanOf(examples.map(({ states }) => states)), sung: sung.get(name) ?? none },
    ...PLAIN_VOWELS.filter((plain) => nearestEnglish(plain) === name).map((plain) => ({
      name: plain,
      usualSeconds,
      spoken: none,
      sung: sung.get(plain) ?? none,
    })),
  ]);
  return { phones, effects };
}

/** Scales the speech so that its vowels are at 0 dB on average. */
function atUsualLevel(speech: MeasuredPhone[]): MeasuredPhone[] {
  const vowels = speech.filter(({ phone }) => isVowel(phone));
  const usualDb = meanOf(vowels.map(({ frames }) => meanState(frames)))[LEVEL];
  const lowered = (frame: Float64Array): Float64Array => frame.map((value, i) => (i < NOISE ? value - usualDb : value));
  return speech.map((example) => ({ ...example, frames: example.frames.map(lowered) }));
}
