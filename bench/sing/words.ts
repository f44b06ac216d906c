// How well the words are understood: Whisper's errors on new sentences, on sung lines, and on real speech.
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { writeAudio } from "../../apps/audio/write-audio.js";
import { streamSpeech } from "../../studio/sing/say.js";
import { streamSong } from "../../studio/sing/sing.js";
import { gather, openVoice, type SynthesisStream } from "../../studio/sing/synthesis.js";
import type { Check } from "../doc-table.js";
import { pythonCommand } from "../transform/outside.js";
import { readSungLines } from "./sung-lines.js";

const ARCTIC = "../shared/corpus/arctic";
const WHISPER = pythonCommand("bench/sing/heard_words.py");

/** Recordings' paths, each with its words. */
type Prompts = [path: string, words: string][];

/** `arctic` is an inventory of corpus/arctic. A trial takes only every nth sentence. */
export async function wordErrorChecks(arctic: Uint8Array, every = 1): Promise<Check[]> {
  const some = <Item>(items: Item[]): Item[] => items.filter((_, i) => i % every === 0);
  const sentences = linesOf("bench/sing/sentences.txt");
  const real = linesOf(`${ARCTIC}/prompts.tsv`)
    .slice(0, sentences.length)
    .map((line) => line.split("\t"));
  const sungLines = some(await readSungLines());
  const voices = [
    { name: "the ARCTIC inventory", catalogue: openVoice(arctic), target: 15 },
    { name: "the built-in voice", catalogue: undefined, target: 30 },
  ];
  const folder = mkdtempSync(join(tmpdir(), "melisma-bench-"));
  const sets: { what: string; prompts: Prompts; target?: number }[] = [
    { what: "real ARCTIC recordings", prompts: some(real).map(([stem, words]) => [`${ARCTIC}/${stem}.flac`, words]) },
  ];
  const record = async (index: number, stream: SynthesisStream): Promise<string> => {
    const path = join(folder, `${sets.length}-${index + 1}.wav`);
    await writeAudio(path, gather(stream).samples, stream.sampleRate);
    return path;
  };
  try {
    for (const { name, catalogue, target } of voices) {
      const prompts: Prompts = [];
      for (const [i, words] of some(sentences).entries()) {
        prompts.push([await record(i, await streamSpeech(words, {}, catalogue)), words]);
      }
      sets.push({ what: `new sentences said by ${name}`, prompts, target });
    }
    for (const { name, catalogue } of voices) {
      const prompts: Prompts = [];
      for (const [i, { score, words }] of sungLines.entries()) {
        prompts.push([await record(i, await streamSong(score, {}, catalogue)), words]);
      }
      sets.push({ what: `English lines sung by ${name}`, prompts });
    }
    const input = JSON.stringify(sets.map(({ prompts }) => Object.fromEntries(prompts)));
    const percents: number[] = JSON.parse(
      execFileSync("env", WHISPER, { input, encoding: "utf8", stdio: ["pipe", "pipe", "inherit"] }),
    );
    return sets.map(({ what, prompts, target }, i) => [
      `Word errors in ${prompts.length} ${what}, %`,
      percents[i],
      1,
      target,
    ]);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

function linesOf(path: string): string[] {
  return readFileSync(path, "utf8").trim().split(/\r?\n/);
}
