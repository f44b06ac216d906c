import { readdir } from "node:fs/promises";
import { join } from "node:path";
import type { Recording } from "../../studio/train/examples.js";
import { readAudio } from "../audio/read-audio.js";

/** The few sets with words are used several times over, to balance the hours of vowels. */
const COPIES: Record<string, number> = { nit: 5, erithacus: 2 };

/** The recordings that may train a shipped model: each singer's folder under `train/`, and `arctic/`. */
export async function* readCorpus(corpus: string, leftOut: readonly string[]): AsyncGenerator<Recording> {
  const singers = (await readdir(join(corpus, "train")))
    .sort()
    .map((name) => ({ name, folder: join(corpus, "train", name) }));
  for (const { name, folder } of [...singers, { name: "arctic", folder: join(corpus, "arctic") }]) {
    if (leftOut.includes(name)) continue;
    for (const file of (await readdir(folder)).filter((entry) => entry.endsWith(".flac")).sort()) {
      yield { ...(await readAudio(join(folder, file))), copies: COPIES[name] ?? 1 };
    }
  }
}
