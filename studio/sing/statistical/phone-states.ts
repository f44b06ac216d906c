import { clamp } from "../../../src/dsp/scales.js";
import { isSonorant, isVowel, type Phone, phoneKind } from "../../lyrics/phones.js";
import type { Performance } from "../performance.js";
import {
  type ContextEffect,
  contextOffsets,
  relativeLength,
  type SingerModel,
  type SingerPhone,
} from "./singer-model.js";
import { isDiphthong, nearestEnglish, type Segment } from "./stand-ins.js";
import {
  addScaled,
  BANDS_HZ,
  LEVEL,
  NOISE,
  SHARE,
  SPEECH_BANDS,
  STATES_PER_PHONE,
  stateOf,
  trendOf,
  VOICING,
  WHOLE,
} from "./state-vector.js";

/** A phone's movements take at most this many times its usual length. The rest of it is a hold. */
const MAX_STRETCH = 1.7;
const MIN_SHARE = 0.05;
/** How much of its neighbours' effect each state of a long sung vowel keeps. */
const STEADY_COLOURING = [1, 0.5, 0, 0.4, 0.8];
const GLIDING_COLOURING = [0.8, 0, 0, 0.3, 0.6];
/** A sung vowel of the first length keeps all of that effect; one of the second is long. */
const LONG_VOWEL_SECONDS = [0.06, 0.25];
/** In song a vowel's edges are at most this far under its middle, and a consonant at least this far. */
const SUNG_EDGE_DB = -3;
const SUNG_SONORANT_DB = -5;
const SUNG_OBSTRUENT_DB = -9;
/** Speech measures noisier than it is, because it moves within the window. */
const MOVEMENT_NOISE_DB = 6;
/** Averaging blunts formants, so their height over the envelope's trend is raised by this share. More rings. */
const SHARPENING = 0.5;
const TREND_REACH_BANDS = 6;
/** Under the first of these the envelope's peak is the speaker's pitch and no formant. */
const SHARPENED_FROM_HZ = [200, 450];

export interface TimedState {
  vector: Float64Array;
  startSeconds: number;
  endSeconds: number;
  /** The part of its length in which it stands still. */
  holdSeconds: number;
  isVoiced: boolean;
  /** Of a vowel, a nasal or an approximant. */
  isSonorant: boolean;
}

/** Gives each phone its states: their means in its context, and their times. */
export class PhoneStates {
  readonly #phones = new Map<Phone, SingerPhone & { effects: ContextEffect[] }>();

  constructor({ phones, effects }: SingerModel) {
    for (const phone of phones) {
      const english = nearestEnglish(phone.name);
      this.#phones.set(phone.name, { ...phone, effects: effects.filter(({ phones }) => phones.includes(english)) });
    }
  }

  /** `segment` is not a pause. */
  of(before: Phone, segment: Segment, after: Phone, style: Performance["style"]): TimedState[] {
    const { phone, whisperDb } = segment;
    const model = this.#phones.get(phone);
    if (!model) throw new Error(`the built-in voice has no phone "${phone}"`);
    const seconds = segment.endSeconds - segment.startSeconds;
    const flows = isSonorant(phone);
    const isSung = isVowel(phone) && (style === "song" || model.spoken.length === 0);
    const offsets = contextOffsets(model.effects, {
      before: nearestEnglish(before),
      after: nearestEnglish(after),
      // The sung states are already those of a long vowel.
      length: isSung ? 0 : relativeLength(seconds, model.usualSeconds),
      ...segment.context,
    });
    const vectors = Array.from({ length: STATES_PER_PHONE }, (_, index) => {
      const vector = stateOf(isSung ? model.sung : model.spoken, index).slice();
      addScaled(vector, stateOf(offsets, index), isSung ? colouring(phone, index, seconds) : 1);
      if (isSung) vector[LEVEL] = index % (STATES_PER_PHONE - 1) ? 0 : clamp(vector[LEVEL], SUNG_EDGE_DB, 0);
      else if (style === "song") vector[LEVEL] = Math.min(vector[LEVEL], flows ? SUNG_SONORANT_DB : SUNG_OBSTRUENT_DB);
      vector[LEVEL] += whisperDb ?? 0;
      return vector;
    });

    const held = heldState(phone, vectors);
    const movingSeconds = Math.min(seconds, MAX_STRETCH * model.usualSeconds);
    const shares = vectors.map((vector) => Math.max(MIN_SHARE, vector[SHARE] / WHOLE));
    const shareSum = shares.reduce((sum, share) => sum + share);
    let endSeconds = segment.startSeconds;
    return vectors.map((vector, index) => {
      const startSeconds = endSeconds;
      const holdSeconds = index === held ? seconds - movingSeconds : 0;
      endSeconds += (movingSeconds * shares[index]) / shareSum + holdSeconds;
      const isVoiced = flows || (whisperDb === undefined && vector[VOICING] > WHOLE / 2);
      if (flows) sharpen(vector);
      if (isSung) vector.set(stateOf(model.sung, index).subarray(NOISE, LEVEL), NOISE);
      // A hum is as clean as a sung vowel.
      else if (flows && style === "song")
        vector.set(stateOf((this.#phones.get("uw") as SingerPhone).sung, index).subarray(NOISE, LEVEL), NOISE);
      else if (flows) for (let i = NOISE; i < LEVEL; i++) vector[i] -= MOVEMENT_NOISE_DB;
      if (!isVoiced) vector.fill(0, NOISE, LEVEL);
      return { vector, startSeconds, endSeconds, holdSeconds, isVoiced, isSonorant: flows };
    });
  }
}

function colouring(vowel: Phone, index: number, seconds: number): number {
  const least = (isDiphthong(vowel) ? GLIDING_COLOURING : STEADY_COLOURING)[index];
  return 1 + (least - 1) * progress(seconds, LONG_VOWEL_SECONDS);
}

/** From 0 at `low` to 1 at `high`. */
function progress(value: number, [low, high]: readonly number[]): number {
  return clamp((value - low) / (high - low), 0, 1);
}

/** A diphthong waits before its glide (but ow is not round until its middle), a stop in its closure, all else in the middle. */
function heldState(phone: Phone, vectors: readonly Float64Array[]): number {
  if (isDiphthong(phone) && phone !== "ow") return 1;
  if (!/stop|affricate/.test(phoneKind(phone))) return 2;
  const levelsDb = vectors.slice(0, 3).map((vector) => vector[LEVEL]);
  return levelsDb.indexOf(Math.min(...levelsDb));
}

function sharpen(vector: Float64Array): void {
  for (const [band, trendDb] of trendOf(vector.subarray(0, SPEECH_BANDS), TREND_REACH_BANDS).entries()) {
    vector[band] += SHARPENING * progress(BANDS_HZ[band], SHARPENED_FROM_HZ) * (vector[band] - trendDb);
  }
}
