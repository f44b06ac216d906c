import * as fs from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";
import { readAudio } from "../../../apps/audio/read-audio.js";
import { decode } from "../../../index.js";
import { MELISMA, type Outcome, runScript } from "../../support/command.js";
import { RATE } from "../../support/signals.js";
import { exercise } from "../../support/singers.js";
import { floatWavFile } from "../../support/wav-bytes.js";

const folder = fs.mkdtempSync(join(tmpdir(), "melisma-test-"));
const melisma = (command: string, ...rest: string[]) => runScript(MELISMA, folder, [...command.split(" "), ...rest]);
const write = (name: string, content: string | Uint8Array) => fs.writeFileSync(join(folder, name), content);
const record = (name: string, samples: Float32Array) => write(name, floatWavFile(samples, RATE));
const TAKE = exercise("ana", 1, 181).samples.subarray(0, 33_333);
const VOICES = "--from ana.voice --to ben.voice";
let ana: Outcome;
let ben: Outcome;

beforeAll(() => {
  fs.mkdirSync(join(folder, "ana/more"), { recursive: true });
  record("ana/one.wav", exercise("ana", 6).samples);
  write("ana/one.lab", "0 10000000 a\n10000000 20000000 i\n30000000 40000000 a\n");
  record("ana/more/two.wav", exercise("ana", 5, 200).samples);
  write("ana/more/two.txt", "");
  write("ana/cover.jpg", "not audio");
  record("ben.wav", exercise("ben", 11).samples);
  write("ben.txt", "あいうあいうあいうあい");
  record("take.wav", TAKE);
  record("silence.wav", new Float32Array(RATE));
  record("labelled.wav", TAKE);
  write("labelled.lab", "0 soon a");
  fs.mkdirSync(join(folder, "empty"));
  ana = melisma("train ana --out ana.voice --json");
  ben = melisma("train ben.wav --out ben.voice");
});
afterAll(() => fs.rmSync(folder, { recursive: true }));

test("train takes a folder's recordings and their labels, and goes on without a text that is not lyrics", () => {
  const bytes = fs.statSync(join(folder, "ana.voice")).size;
  expect(JSON.parse(ana.stdout)).toMatchObject({ recordings: 2, seconds: 11, vowels: ["a", "i"], bytes });
  expect(ana.stderr).toMatch(/^melisma: ana.more.two\.txt: warning: not used as lyrics: [^\n]*\n$/);
});

test("train aligns the lyrics beside a recording", () => {
  expect(ben.stderr).toMatch(/ben\.voice: learnt from 11 s of singing in 1 recording, with the vowels a i u\n$/);
});

test("identify ranks the voices by name, and odd names stay text", () => {
  const odd = '__proto__ "é"\x1b[2J\n';
  fs.copyFileSync(join(folder, "ben.voice"), join(folder, `${odd}.voice`));
  const voices = [`${odd}.voice`, "./ana.voice"];
  const ranked = JSON.parse(melisma("identify take.wav --json --voices", ...voices).stdout);
  expect(ranked).toEqual(["ana", odd].map((voice) => ({ voice, score: expect.any(Number) })));
  expect(ranked[0].score).toBeGreaterThan(ranked[1].score);
  expect(melisma("identify take.wav --voices", ...voices).stdout).toMatch(
    /^ *-[\d.]+ {2}ana\n *-[\d.]+ {2}__proto__ "é"\\u001b\[2J\\u000a\n$/,
  );
});

test("convert writes audio or a .mlm file of the same length", async () => {
  const summary = JSON.parse(melisma(`convert take.wav out.flac ${VOICES} --pitch -1.5 -m occupancy --json`).stdout);
  expect(summary).toEqual({
    seconds: TAKE.length / RATE,
    mapping: "occupancy",
    pitchSemitones: -1.5,
    vowels: ["a", "i"],
  });
  expect((await readAudio(join(folder, "out.flac"))).samples.length).toBe(TAKE.length);
  expect(melisma(`convert take.wav out.mlm ${VOICES} -b 6 --tag title=Air`)).toEqual({
    status: 0,
    stdout: "",
    stderr: "",
  });
  const { samples, tags } = decode(fs.readFileSync(join(folder, "out.mlm")));
  expect([samples.length, tags]).toEqual([TAKE.length, { title: "Air" }]);
});

test.each([
  ["train take.wav --out new.voice", 1, /too little singing.*at least 10 s/],
  ["train ana --out ana.voice", 1, /ana\.voice: already exists/],
  ["train empty --out new.voice", 1, /empty: holds no audio/],
  ["train labelled.wav --out new.voice", 1, /labelled\.lab: /],
  ["train labelled.wav --out new.voice --no-labels", 1, /too little singing/],
  ["train ana --out take.wav --force", 2, /only \.voice files/],
  ["identify silence.wav --voices ana.voice", 1, /silence\.wav: found no singing/],
  ["identify take.wav --voices ana.voice ben.wav", 1, /ben\.wav: is not a \.voice file/],
  [`convert take.wav take.wav ${VOICES} --force`, 1, /is the input/],
  [`convert take.wav ben.voice ${VOICES} --force`, 2, /names a voice/],
  [`convert take.wav new.wav ${VOICES} --pitch 25`, 2, /from -24 to 24/],
  [`convert take.wav new.wav ${VOICES} --bitrate 3`, 2, /only for a \.mlm/],
])("%s is refused in one line", (command, status, message) => {
  const before = fs.readdirSync(folder);
  const outcome = melisma(command);
  expect(outcome).toEqual({ status, stdout: "", stderr: expect.stringMatching(/^melisma: [^\n]*\n$/) });
  expect(outcome.stderr).toMatch(message);
  expect(fs.readdirSync(folder)).toEqual(before);
});
