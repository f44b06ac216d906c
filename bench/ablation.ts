// Takes one part out of the codec at a time, scores what is left, and writes the table in docs/quality.md.
import { execFileSync } from "node:child_process";
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join, parse } from "node:path";
import { Command } from "commander";
import { readAudio } from "../apps/audio/read-audio.js";
import { writeAudio } from "../apps/audio/write-audio.js";
import { decode, encode } from "../index.js";
import { MAX_WEIGHTS } from "../src/frame.js";
import { builtInModel } from "../src/model/built-in-model.js";
import { Model } from "../src/model/model.js";
import { decodeModel } from "../src/model/model-file.js";

const OUT = "bench-output/ablation";
const PAGE = "docs/quality.md";

const command = new Command("npm run bench:ablation --")
  .argument("<stateless>", 'a model from "npm run train:model -- --states 1 1 --out FILE"')
  .option("--clips <folder>", "WAV or FLAC files", "../shared/corpus/eval")
  .parse();
const { clips } = command.opts<{ clips: string }>();

const load = (path: string): Model => new Model(decodeModel(readFileSync(path)));
const whole = load("models/universal.model");

/** The same state means, but each pulse gets the minimum phase of its whole spectrum. */
function withoutLfPhase(): Model {
  const states = whole.states.map(({ isVoiced, source }, state) => ({
    isVoiced,
    source: source && { gainsDb: source.gainsDb.map(() => 0), phases: source.phases.map(() => 0) },
    spectrum: (period: number) => whole.states[state].spectrum(period),
  }));
  return Object.assign(load("models/universal.model"), { states });
}

const VARIANTS: { name: string; model: Model; ratesKbps: number[]; weightLimit?: number }[] = [
  { name: "The whole codec", model: whole, ratesKbps: [0.8, 3, 12] },
  { name: "Without states: one voiced, one unvoiced", model: load(command.args[0]), ratesKbps: [0.8, 3] },
  { name: "Without LF phase", model: withoutLfPhase(), ratesKbps: [3] },
  { name: "Without shape vectors (`--weights 0`)", model: whole, ratesKbps: [0.8], weightLimit: 0 },
  { name: "With 10 shape vectors (`--weights 10`)", model: whole, ratesKbps: [0.8], weightLimit: 10 },
  // This limit is above any register's count of shape vectors, so it only turns the waves off.
  { name: "Without wave vectors", model: whole, ratesKbps: [12], weightLimit: MAX_WEIGHTS - 1 },
];

const names = readdirSync(clips).filter((name) => /\.(flac|wav)$/.test(name));
const recordings = await Promise.all(names.map((name) => readAudio(join(clips, name))));
mkdirSync(OUT, { recursive: true });

async function measure(bitrateKbps: number, weightLimit: number | undefined): Promise<string[]> {
  let kbps = 0;
  for (const [i, { samples, sampleRate }] of recordings.entries()) {
    const bytes = encode(samples, { sampleRate, bitrateKbps, weightLimit });
    kbps += (8 * bytes.length * sampleRate) / samples.length / 1000 / names.length;
    await writeAudio(join(OUT, `${parse(names[i]).name}.wav`), decode(bytes).samples, sampleRate);
  }
  const scorer = ["bench/quality/python.sh", "bench/quality/score_folder.py", clips, OUT];
  const { all, vowels } = JSON.parse(execFileSync("bash", scorer, { encoding: "utf8" }));
  return [kbps.toFixed(2), all.zimtohrli.toFixed(2), all.pesq.toFixed(2), vowels.snr_db?.toFixed(1) ?? ""];
}

const rows = [
  "| Codec | `--bitrate` | Real kb/s | Zimtohrli | PESQ-WB | Vowel SNR, dB |",
  "| --- | ---: | ---: | ---: | ---: | ---: |",
];
for (const bitrateKbps of [0.8, 3, 12]) {
  for (const { name, model, weightLimit } of VARIANTS.filter(({ ratesKbps }) => ratesKbps.includes(bitrateKbps))) {
    // The library has no way to pass a model yet, so this process swaps its built-in one.
    builtInModel().model = model;
    rows.push(`| ${[name, bitrateKbps, ...(await measure(bitrateKbps, weightLimit))].join(" | ")} |`);
    console.log(rows.at(-1));
  }
}
if (command.getOptionValueSource("clips") === "default") {
  const section = /(?<=<!-- ablation:start -->).*(?=<!-- ablation:end -->)/s;
  writeFileSync(PAGE, readFileSync(PAGE, "utf8").replace(section, `\n\n${rows.join("\n")}\n\n`));
  execFileSync("npx", ["biome", "format", "--write", PAGE]);
}
