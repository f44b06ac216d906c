import { isVowel } from "../../lyrics/phones.js";
import type { Word } from "../../lyrics/word.js";
import { FRAMES_PER_SECOND } from "./mel-spectrogram.js";
import { FEATURE_COUNT, type Features, levelDb } from "./mfcc.js";
import type { PhoneModel } from "./phone-model.js";
import type { Segment } from "./segments.js";
import { SingerModel } from "./singer-model.js";
import { STATES_PER_SOUND } from "./sounds.js";

/** Against the level of the singing: what is surely sung, and what is surely not. */
const LOUD_DB = -15;
const SILENT_DB = -30;
/** The fit is judged over about this much loud singing at a time, so that one wrong verse shows in a long song. */
const PASSAGE_FRAMES = 8 * FRAMES_PER_SECOND;
/** In nats. The right lyrics give about 1, and another song's 2.3 or more. */
const MAX_MISFIT = 2;
const ADAPTATIONS = 2;
/** A singer may swallow a vowel or two, but not this many in a row. */
const MAX_UNHEARD_VOWELS = 4;
const MAX_PLACES_NAMED = 5;

function clock(frame: number): string {
  const seconds = Math.round(frame / FRAMES_PER_SECOND);
  return `${Math.floor(seconds / 60)}:${String(seconds % 60).padStart(2, "0")}`;
}

function listed(places: readonly string[]): string {
  const rest = places.length - MAX_PLACES_NAMED;
  return places.slice(0, MAX_PLACES_NAMED).join(", ") + (rest > 0 ? ` and in ${rest} more places` : "");
}

/** The model is adapted afresh to the passage alone, so that the figure does not depend on the length of the song. */
function misfit(features: Features, states: Int32Array, model: PhoneModel, loud: readonly number[]): number {
  const [start, end] = [loud[0], loud[loud.length - 1] + 1];
  const singer = new SingerModel(model, features.subarray(start * FEATURE_COUNT, end * FEATURE_COUNT));
  const own = states.subarray(start, end);
  for (let round = 0; round < ADAPTATIONS; round++) singer.adapt(own);
  return singer.misfit(
    own,
    loud.map((frame) => frame - start),
  );
}

/** For singing that the states given to its frames do not explain. */
export function misfitWarnings(features: Features, states: Int32Array, model: PhoneModel): string[] {
  const loud = [...states.keys()].filter((frame) => levelDb(features, frame) > LOUD_DB);
  const length = Math.ceil(loud.length / Math.max(1, Math.round(loud.length / PASSAGE_FRAMES)));
  const ranges: { from: number; to: number }[] = [];
  for (let from = 0; from < loud.length; from += length) {
    const to = Math.min(from + length, loud.length);
    if (misfit(features, states, model, loud.slice(from, to)) <= MAX_MISFIT) continue;
    if (ranges.at(-1)?.to === from) ranges[ranges.length - 1].to = to;
    else ranges.push({ from, to });
  }
  if (ranges.length === 0) return [];
  const places = listed(ranges.map(({ from, to }) => `from ${clock(loud[from])} to ${clock(loud[to - 1])}`));
  return [`the lyrics fit the sound badly ${places}; check that they are what is sung, with repeats written out`];
}

/** For words that were squeezed in, or laid over silence. */
export function unheardWarnings(features: Features, segments: readonly Segment[], words: readonly Word[]): string[] {
  const isHeard = ({ start, end }: Segment): boolean =>
    end - start > STATES_PER_SOUND + 1 &&
    Array.from({ length: end - start }).some((_, i) => levelDb(features, start + i) > SILENT_DB);
  const runs: Segment[][] = [[]];
  for (const vowel of segments.filter(({ phone }) => isVowel(phone))) {
    if (isHeard(vowel)) runs.push([]);
    else runs[runs.length - 1].push(vowel);
  }
  const places = runs
    .filter((run) => run.length > MAX_UNHEARD_VOWELS)
    .map(([{ word = 0, start }]) => `from "${words[word].text}" at ${clock(start)}`);
  return places.length === 0
    ? []
    : [`some of the lyrics were not heard, ${listed(places)}; leave out what is not sung`];
}
