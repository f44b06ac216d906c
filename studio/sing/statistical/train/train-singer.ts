import { isVowel, type Phone, phoneKind, phoneList } from "../../../lyrics/phones.js";
import { type ContextEffect, relativeLength, type SingerModel, type SingerPhone } from "../singer-model.js";
import { isDiphthong, nearestEnglish } from "../stand-ins.js";
import { addScaled, LEVEL, NOISE, PHONE_SIZE, STATES_PER_PHONE, stateOf } from "../state-vector.js";
import { alignStates, meanState } from "./align-states.js";
import { fitEffects, type Unexplained } from "./fit-effects.js";
import type { MeasuredPhone } from "./measure-phones.js";
import { meanOf, sungNoiseDb, withTopBand } from "./sung-traits.js";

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
/** These colour the whole of a vowel before them. */
const COLOURING = phoneList("m n ng l r er");
const MIN_CLEAR_EXAMPLES = 8;
/** Each plain vowel is one state of an English phone, held. */
const PLAIN_SOURCES: readonly { name: Phone; source: Phone; state: number; after?: Phone[] }[] = [
  { name: "a", source: "aa", state: 2 },
  { name: "i", source: "iy", state: 2 },
  { name: "u", source: "uw", state: 3 },
  { name: "e", source: "ey", state: 1 },
  { name: "o", source: "ao", state: 2, after: ["r"] },
];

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

  const noiseDb = sungNoiseDb(singing);
  const none = new Float64Array(0);
  const english = groups.map(({ name, usualSeconds, examples }): SingerPhone => {
    const spoken = meanOf(examples.map(({ states }) => states));
    if (!isVowel(name)) return { name, usualSeconds, spoken, sung: none };
    const clear = clearStates(examples);
    return { name, usualSeconds, spoken, sung: asSung(clear, noiseDb, isDiphthong(name) ? undefined : 2) };
  });
  const plain = PLAIN_SOURCES.flatMap(({ name, source, state, after }): SingerPhone[] => {
    const nearest = groups.find((group) => group.name === nearestEnglish(name));
    const examples = all.filter((example) => example.phone === source && (after?.includes(example.after) ?? true));
    if (!nearest || examples.length === 0) return [];
    const steady = stateOf(clearStates(examples), state);
    const states = new Float64Array(PHONE_SIZE).map((_, i) => steady[i % steady.length]);
    return [{ name, usualSeconds: nearest.usualSeconds, spoken: none, sung: asSung(states, noiseDb) }];
  });
  return { phones: [...english, ...plain], effects };
}

/** Scales the speech so that its vowels are at 0 dB on average. */
function atUsualLevel(speech: MeasuredPhone[]): MeasuredPhone[] {
  const vowels = speech.filter(({ phone }) => isVowel(phone));
  const usualDb = meanOf(vowels.map(({ frames }) => meanState(frames)))[LEVEL];
  const lowered = (frame: Float64Array): Float64Array => frame.map((value, i) => (i < NOISE ? value - usualDb : value));
  return speech.map((example) => ({ ...example, frames: example.frames.map(lowered) }));
}

/** The mean of the longer half of the examples that are neither coloured by the next phone nor dying away. */
function clearStates(examples: readonly Example[]): Float64Array {
  const clear = examples.filter(({ after }) => after !== "pau" && !COLOURING.includes(after));
  const sorted = [...(clear.length < MIN_CLEAR_EXAMPLES ? examples : clear)].sort((a, b) => b.seconds - a.seconds);
  return meanOf(sorted.slice(0, Math.max(MIN_CLEAR_EXAMPLES, sorted.length >> 1)).map(({ states }) => states));
}

/** Gives a vowel the singing's noise. The states beside a `held` one move half-way to it, so that it is reached early. */
function asSung(states: Float64Array, noiseDb: Float64Array, held?: number): Float64Array {
  for (let index = 0; index < STATES_PER_PHONE; index++) {
    const state = stateOf(states, index);
    if (held !== undefined && Math.abs(index - held) === 1) state.set(meanOf([state, stateOf(states, held)]));
    state.set(noiseDb, NOISE);
  }
  return states;
}
