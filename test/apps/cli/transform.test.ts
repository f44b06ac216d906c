import { spawnSync } from "node:child_process";
import * as fs from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { readAudio } from "../../../apps/audio/read-audio.js";
import { decode, encode } from "../../../index.js";
import { resample } from "../../../src/dsp/resampler.js";
import { transform } from "../../../studio/index.js";
import { MELISMA, runScript } from "../../support/command.js";
import { PROJECT_ROOT } from "../../support/project-root.js";
import { RATE, snrDb } from "../../support/signals.js";
import { temporaryFolder } from "../../support/temporary-folder.js";
import { vowel } from "../../support/vowels.js";
import { floatWavFile } from "../../support/wav-bytes.js";

const sampleRate = 16_000;
const TAKE = resample(
  vowel(1, (t) => 220 * 2 ** (0.05 * Math.sin(2 * Math.PI * 6 * t))),
  RATE,
  sampleRate,
);

function folderOf(files: Record<string, string | Uint8Array> = {}) {
  const folder = temporaryFolder();
  const all = { "take.wav": floatWavFile(TAKE, sampleRate), ...files };
  for (const [name, content] of Object.entries(all)) fs.writeFileSync(join(folder, name), content);
  return { folder, run: (line: string) => runScript(MELISMA, folder, ["transform", ...line.split(" ")]) };
}

test("every flag reaches the library", async () => {
  const { folder, run } = folderOf({ "slow.csv": "time,stretch\n0,1\n1,2\n" });
  const { stdout, stderr } = run(
    "take.wav out.wav --bits float --json --stretch-curve slow.csv --adaptive-stretch --pitch -3 --frequency-scale 1.1 " +
      "--formant-shift 0.9 --formant F2:frequency=1.1,level=-3 --formant 2:width=2 --singers-formant --darken 0.5 " +
      "--widen-f1 2 --vibrato-depth 0.5 --vibrato-regularity 1 --engine tracks",
  );
  const { samples, vibrato } = transform(TAKE, {
    sampleRate,
    stretch: [
      { seconds: 0, value: 1 },
      { seconds: 1, value: 2 },
    ],
    ...{ adaptiveStretch: true, pitchSemitones: -3, frequencyScale: 1.1, formantShift: 0.9, engine: "tracks" },
    formants: [{ formant: 2, frequencyRatio: 1.1, gainDb: -3, widthRatio: 2 }],
    ...{ singersFormant: 1, darken: 0.5, widenF1: 2, vibratoDepth: 0.5, vibratoRegularity: 1 },
  });
  expect(stderr).toBe("");
  expect(JSON.parse(stdout)).toEqual({ seconds: 1, outputSeconds: 1.5, engine: "tracks", vibrato });
  expect(snrDb(samples, (await readAudio(join(folder, "out.wav"))).samples)).toBeGreaterThan(100);
});

test("a .mlm file on stdin keeps its tags, and the engine and the vibrato are told", () => {
  const { folder } = folderOf();
  const input = encode(TAKE, { sampleRate, tags: { title: "Ave", artist: "Ana" } });
  const args = [MELISMA, "transform", "-", "out.mlm", "--stretch", "0.5", "--tag", "artist="];
  const { stderr } = spawnSync(process.execPath, args, { cwd: folder, input, encoding: "utf8" });
  expect(stderr).toMatch(
    /^melisma: standard input: .* abs-ola engine; .* 1 passage, at [56]\.\d Hz and ±\d\d cents\n$/,
  );
  const { samples, tags } = decode(fs.readFileSync(join(folder, "out.mlm")));
  expect([samples.length, tags]).toEqual([8000, { title: "Ave" }]);
});

test("a file that links to a voice asks for it", () => {
  const released = (name: string) => fs.readFileSync(join(PROJECT_ROOT, "test/released/v1", name));
  const { run } = folderOf({ linked: released("linked-voice.mlm"), "ana.voice": released("ana.voice") });
  expect(run("linked out.wav")).toMatchObject({ status: 1, stderr: expect.stringContaining("as --voice FILE") });
  expect(run("linked out.wav --voice ana.voice").status).toBe(0);
});

test.each([
  ["--stretch 5", 2, "from 0.25 to 4"],
  ["--formant 1:level=30", 2, "a level in dB from -24 to 24"],
  ["--pitch 20 --frequency-scale 2", 2, "from -24 to 24 together"],
  ["--pitch 1 --pitch-curve bad.txt", 2, "cannot be used with"],
  ["--stretch-curve bad.txt", 1, 'melisma: bad.txt: line 2: "9" is out of range; give values from 0.25 to 4'],
])("%s is refused, and nothing is written", (flags, status, message) => {
  const { folder, run } = folderOf({ "bad.txt": "0 1\n1 9\n" });
  expect(run(`take.wav out.wav ${flags}`)).toMatchObject({ status, stderr: expect.stringContaining(message) });
  expect(fs.readdirSync(folder).sort()).toEqual(["bad.txt", "take.wav"]);
});
