import { checkArray } from "../../src/arguments.js";
import { clampLfShape, type LfShape } from "../../src/model/lf-shape.js";
import {
  damagedVoice,
  decodeVoiceFile,
  encodeVoiceFile,
  MAX_VOICE_VOWELS,
  type VoiceHmmData,
} from "../../src/model/voice-file.js";
import type { GaussianHmm } from "../train/gaussian-hmm.js";
import { principalComponents } from "../train/principal-components.js";
import { FEATURE_COUNT } from "./features.js";
import { ENVELOPE_FLOOR_DB, ENVELOPE_HZ, NOISE_FLOOR_DB, NOISE_HZ, type Timbre } from "./timbre.js";

const MAX_STATES = 64;
const VOWEL_NAME = /^[!-~]{1,16}$/;
/** Far outside what training gives, and near enough that every score is finite. */
const MIN_PROBABILITY = 1e-12;
const MAX_FEATURE_DB = 1e4;
const MIN_VARIANCE = 1e-3;
const MAX_COVARIANCE = 1e6;
const SUM_TOLERANCE = 1e-4;

/** Where each entry of a lower triangle lies in its row-major matrix, and in the transpose. */
const TRIANGLE = Array.from({ length: FEATURE_COUNT }, (_, row) =>
  Array.from({ length: row + 1 }, (_, column) => [row * FEATURE_COUNT + column, column * FEATURE_COUNT + row]),
).flat();

export interface StateSound extends Timbre {
  glottis: LfShape;
}

/** Its covariances are full, and `initial` holds the states' occupancies. */
export interface VoiceHmm extends GaussianHmm {
  sounds: StateSound[];
}

export interface Voice {
  /** Of all the singing. */
  general: VoiceHmm;
  /** Kim's HMM of each vowel that had labels. */
  vowels: Map<string, VoiceHmm>;
  coding: Uint8Array;
}

export function writeVoice({ general, vowels, coding }: Voice): Uint8Array<ArrayBuffer> {
  const hmms = [packHmm("", general), ...Array.from(vowels, ([vowel, hmm]) => packHmm(vowel, hmm))];
  return encodeVoiceFile({ hmms, coding });
}

/** Trusts nothing in the bytes. Its messages have no subject: the caller puts the voice's name before them. */
export function readVoice(bytes: Uint8Array): Voice {
  checkArray("a voice", bytes, "Uint8Array");
  const { hmms, coding } = decodeVoiceFile(bytes);
  const [general, ...others] = hmms;
  if (general?.vowel !== "") throw damagedVoice("it has no general HMM");
  const names = new Set(others.map(({ vowel }) => vowel).filter((vowel) => VOWEL_NAME.test(vowel)));
  if (names.size < others.length) throw damagedVoice("a vowel's name is repeated or malformed");
  if (names.size > MAX_VOICE_VOWELS) throw damagedVoice(`it has over ${MAX_VOICE_VOWELS} vowels`);
  return { general: unpackHmm(general), vowels: new Map(others.map((hmm) => [hmm.vowel, unpackHmm(hmm)])), coding };
}

function packHmm(vowel: string, { initial, transition, means, covariances, sounds }: VoiceHmm): VoiceHmmData {
  return {
    vowel,
    occupancies: [...initial],
    transitions: [...transition],
    means: means.flatMap((mean) => [...mean]),
    covariances: covariances.flatMap((matrix) => TRIANGLE.map(([at]) => matrix[at])),
    envelopesDb: sounds.flatMap(({ envelopeDb }) => [...envelopeDb]),
    noiseSharesDb: sounds.flatMap(({ noiseShareDb }) => [...noiseShareDb]),
    glottalShapes: sounds.flatMap(({ glottis }) => [glottis.openQuotient, glottis.asymmetry, glottis.returnQuotient]),
  };
}

function unpackHmm(data: VoiceHmmData): VoiceHmm {
  const stateCount = data.occupancies.length;
  if (stateCount < 1 || stateCount > MAX_STATES) throw damagedVoice(`an HMM must have 1 to ${MAX_STATES} states`);
  const byState = (name: string, values: number[], width: number, min: number, max: number): Float64Array[] => {
    if (values.length !== stateCount * width) throw damagedVoice(`its ${name} do not fit its states`);
    if (!values.every((value) => value >= min && value <= max)) throw damagedVoice(`its ${name} are out of range`);
    return Array.from({ length: stateCount }, (_, i) => Float64Array.from(values.slice(i * width, (i + 1) * width)));
  };
  byState("occupancies", data.occupancies, 1, MIN_PROBABILITY, 1);
  for (const row of [data.occupancies, ...byState("transitions", data.transitions, stateCount, MIN_PROBABILITY, 1)]) {
    const sum = [...row].reduce((total, probability) => total + probability);
    if (Math.abs(sum - 1) > SUM_TOLERANCE) throw damagedVoice("its probabilities do not add up to 1");
  }
  const envelopesDb = byState("envelopes", data.envelopesDb, ENVELOPE_HZ.length, ENVELOPE_FLOOR_DB, 0);
  const noiseSharesDb = byState("noise shares", data.noiseSharesDb, NOISE_HZ.length, NOISE_FLOOR_DB, 0);
  const shapes = byState("glottal shapes", data.glottalShapes, 3, 0, 1);
  const triangles = byState("covariances", data.covariances, TRIANGLE.length, -MAX_COVARIANCE, MAX_COVARIANCE);
  return {
    covarianceKind: "full",
    initial: Float64Array.from(data.occupancies),
    transition: Float64Array.from(data.transitions),
    means: byState("means", data.means, FEATURE_COUNT, -MAX_FEATURE_DB, MAX_FEATURE_DB),
    covariances: triangles.map(unpackCovariance),
    sounds: shapes.map(([openQuotient, asymmetry, returnQuotient], i) => ({
      envelopeDb: envelopesDb[i],
      noiseShareDb: noiseSharesDb[i],
      glottis: clampLfShape({ openQuotient, asymmetry, returnQuotient }),
    })),
  };
}

function unpackCovariance(triangle: Float64Array): Float64Array {
  const matrix = new Float64Array(FEATURE_COUNT ** 2);
  for (const [i, places] of TRIANGLE.entries()) for (const at of places) matrix[at] = triangle[i];
  if (principalComponents(matrix, FEATURE_COUNT).variances.every((variance) => variance >= MIN_VARIANCE)) return matrix;
  throw damagedVoice("a variance is not positive");
}
