import { checkOptions } from "../../src/arguments.js";
import type { Score } from "../score/score.js";
import type { Catalogue } from "./inventory/catalogue.js";
import { SONG_OPTION_NAMES, type SongOptions } from "./song/options.js";
import { performScore } from "./song/perform-score.js";
import { gather, openVoice, type Synthesis, type SynthesisStream, synthesise } from "./synthesis.js";

export interface SingOptions extends SongOptions {
  /** The bytes of an inventory. By default, the built-in voice. */
  voice?: Uint8Array;
}

/** Sings a score from `readScore`, with its words. */
export async function sing(score: Score, options: SingOptions = {}): Promise<Synthesis> {
  checkOptions(options, ["voice", ...SONG_OPTION_NAMES]);
  const { voice, ...manner } = options;
  return gather(await streamSong(score, manner, openVoice(voice)));
}

export async function streamSong(
  score: Score,
  options: SongOptions,
  catalogue: Catalogue | undefined,
): Promise<SynthesisStream> {
  const { performance, warnings } = await performScore(score, options);
  // The reader's warnings are about the score's own words.
  const readerWarnings = options.lyrics === undefined ? score.warnings : [];
  return synthesise({ performance, warnings: [...readerWarnings, ...warnings] }, catalogue);
}
