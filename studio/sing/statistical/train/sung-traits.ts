// What the voice takes from singing: the band that its speech lacks, and the clear, bright tone of a held vowel.
import { isVowel, type Phone, phoneKind, phoneList } from "../../../lyrics/phones.js";
import { addScaled, BANDS_HZ, LEVEL, NOISE, SPEECH_BANDS, trendOf } from "../state-vector.js";
import { meanState } from "./align-states.js";
import type { MeasuredPhone } from "./measure-phones.js";

/** The top band is joined on at the mean level of this many bands below it. */
const JOINT_BANDS = 4;
/** Wide enough that the singer's formants do not come along with her brightness. */
const BRIGHTNESS_REACH_BANDS = 10;

/** The sung phones whose top band a spoken one takes. */
function likePhones(phone: Phone): Phone[] {
  if (["s", "z"].includes(phone)) return phoneList("s ts z");
  if (["sh", "zh", "ch", "jh"].includes(phone)) return phoneList("sh ch");
  if (["t", "d", "f", "v", "th", "dh"].includes(phone)) return phoneList("t p");
  if (phoneKind(phone).endsWith("stop") || phone === "hh") return phoneList("k p h");
  return phoneList("a i u e o");
}

export function meanOf(vectors: readonly Float64Array[]): Float64Array {
  return vectors.reduce(
    (sum, vector) => addScaled(sum, vector, 1 / vectors.length),
    new Float64Array(vectors[0].length),
  );
}

/** The mean of the middle halves of the examples. */
function meanMiddle(examples: readonly MeasuredPhone[]): Float64Array {
  return meanOf(
    examples.map(({ phone, frames }) => {
      const margin = isVowel(phone) ? frames.length >> 2 : 0;
      return meanState(frames.slice(margin, frames.length - margin));
    }),
  );
}

function jointDb(frame: Float64Array): number {
  return frame.subarray(SPEECH_BANDS - JOINT_BANDS, SPEECH_BANDS).reduce((sum, db) => sum + db) / JOINT_BANDS;
}

/** The speech, with each frame's envelope carried on upwards in the shape of a like sung phone's. */
export function withTopBand(speech: readonly MeasuredPhone[], singing: readonly MeasuredPhone[]): MeasuredPhone[] {
  const shapes = new Map<Phone, Float64Array>();
  return speech.map((example) => {
    const like = likePhones(example.phone);
    const shape = shapes.get(example.phone) ?? meanMiddle(singing.filter(({ phone }) => like.includes(phone)));
    shapes.set(example.phone, shape);
    const frames = example.frames.map((frame) => {
      const filled = frame.slice();
      const liftDb = jointDb(frame) - jointDb(shape);
      for (let band = SPEECH_BANDS; band < BANDS_HZ.length; band++) filled[band] = shape[band] + liftDb;
      filled[LEVEL - 1] = Math.max(frame[LEVEL - 2], shape[LEVEL - 1]);
      return filled;
    });
    return { ...example, frames };
  });
}

/** The noise's shares in a sung vowel. */
export function sungNoiseDb(singing: readonly MeasuredPhone[]): Float64Array {
  return meanMiddle(singing.filter(({ phone }) => isVowel(phone))).subarray(NOISE, LEVEL);
}

/** By how much the singer's vowels are stronger than the same ones spoken, in each band. */
export function brightnessDb(
  singing: readonly MeasuredPhone[],
  spoken: ReadonlyMap<Phone, Float64Array>,
): Float64Array {
  const differences = [...spoken].map(([vowel, state]) =>
    addScaled(meanMiddle(singing.filter(({ phone }) => phone === vowel)), state, -1),
  );
  return trendOf(meanOf(differences).subarray(0, NOISE), BRIGHTNESS_REACH_BANDS).map((db) => Math.max(0, db));
}
