import { isVowel, type Phone, PLAIN_VOWELS, phoneList } from "../../../lyrics/phones.js";
import { isDiphthong } from "../stand-ins.js";
import { addScaled, BANDS_HZ, NOISE, PHONE_SIZE, STATES_PER_PHONE, stateOf } from "../state-vector.js";
import type { MeasuredPhone } from "./measure-phones.js";
import { brightnessDb, meanOf, sungNoiseDb } from "./sung-traits.js";

/** These colour the whole of a vowel before them, or let it die away. */
const SPOILING = phoneList("m n ng l r er pau");
const MIN_EXAMPLES = 8;
const MIDDLE = 2;

interface Source {
  phone: Phone;
  /** For a plain vowel: the one state that it holds throughout. */
  state?: number;
  /** Only the examples before this phone. */
  after?: Phone;
  /** Only the examples that are strongest here. The speaker's uw and ow have their second formants anywhere. */
  formantHz?: number;
}

const SOURCES: Partial<Record<Phone, Source>> = {
  a: { phone: "aa", state: 2 },
  i: { phone: "iy", state: 2 },
  u: { phone: "uw", state: 3, formantHz: 1150 },
  e: { phone: "ey", state: 1 },
  o: { phone: "ao", state: 2, after: "r" },
  uw: { phone: "uw", formantHz: 1350 },
  ow: { phone: "ow", formantHz: 1150 },
};

type Example = MeasuredPhone & { states: Float64Array };

/** The states of each vowel as it is sung: the speaker's clearest, with the singer's brightness and noise. */
export function sungVowels(speech: readonly Example[], singing: readonly MeasuredPhone[]): Map<Phone, Float64Array> {
  const names = new Set([...PLAIN_VOWELS, ...speech.map(({ phone }) => phone).filter(isVowel)]);
  const vowels = new Map([...names].map((name) => [name, clearStates(speech, SOURCES[name] ?? { phone: name })]));
  const plain = [...vowels].filter(([name]) => PLAIN_VOWELS.includes(name));
  const liftDb = brightnessDb(singing, new Map(plain.map(([name, states]) => [name, stateOf(states, MIDDLE)])));
  const noiseDb = sungNoiseDb(singing);
  for (const [name, states] of vowels) {
    // A steady vowel is reached early and left late.
    for (const index of isDiphthong(name) ? [] : [MIDDLE - 1, MIDDLE + 1]) {
      stateOf(states, index).set(meanOf([stateOf(states, index), stateOf(states, MIDDLE)]));
    }
    for (let index = 0; index < STATES_PER_PHONE; index++) {
      addScaled(stateOf(states, index).subarray(0, NOISE), liftDb, 1);
      stateOf(states, index).set(noiseDb, NOISE);
    }
  }
  return vowels;
}

function clearStates(speech: readonly Example[], source: Source): Float64Array {
  const mean = meanOf(clearExamples(speech, source).map(({ states }) => states));
  if (source.state === undefined) return mean;
  const steady = stateOf(mean, source.state);
  return new Float64Array(PHONE_SIZE).map((_, i) => steady[i % steady.length]);
}

/** Unless the source says otherwise, the longer half of those that the next phone does not spoil. */
function clearExamples(speech: readonly Example[], { phone, state = MIDDLE, after, formantHz }: Source): Example[] {
  const all = speech.filter((example) => example.phone === phone);
  if (formantHz) {
    const band = BANDS_HZ.findIndex((hz) => hz >= formantHz);
    return all.sort((a, b) => stateOf(b.states, state)[band] - stateOf(a.states, state)[band]).slice(0, MIN_EXAMPLES);
  }
  const clear = all.filter((example) => (after ? example.after === after : !SPOILING.includes(example.after)));
  const sorted = (clear.length < MIN_EXAMPLES ? all : clear).sort((a, b) => b.seconds - a.seconds);
  return sorted.slice(0, Math.max(MIN_EXAMPLES, sorted.length >> 1));
}
