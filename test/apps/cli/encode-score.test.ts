import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { beforeEach, describe, expect, it } from "vitest";
import { writeAudio } from "../../../apps/audio/write-audio.js";
import { MELISMA, runScript } from "../../support/command.js";
import { musicXml, note, singNotes } from "../../support/scores.js";
import { RATE } from "../../support/signals.js";
import { temporaryFolder } from "../../support/temporary-folder.js";

const TAKE = singNotes([48, 52, 55, 53], [0.2, 0.7, 1.2, 1.7, 2.2]);

let folder: string;
const melisma = (...args: string[]) => runScript(MELISMA, folder, args);
const writeScore = (pitches) => writeFileSync(join(folder, "song"), musicXml(pitches.map((pitch) => note(pitch))));

beforeEach(async () => {
  folder = temporaryFolder();
  await writeAudio(join(folder, "take.wav"), TAKE, RATE);
});

describe("melisma encode --score", () => {
  it("says what it followed, and writes a file that opens without the score", () => {
    writeScore([60, 64, 67, 65]);
    const { status, stderr } = melisma("encode", "take.wav", "--score", "song");
    expect(status).toBe(0);
    expect(stderr).toMatch(/followed part 1 \(Voice\) of song, 12 semitones lower, at (9\d|10\d)% of its tempo/);
    expect(melisma("decode", "take.mlm", "back.wav").status).toBe(0);
  });

  it("warns of a score that does not fit, and codes plainly", () => {
    writeScore([60, 71, 61, 70]);
    const { status, stderr } = melisma("encode", "take.wav", "--score", "song");
    expect([status, stderr]).toEqual([0, expect.stringMatching(/warning: .* does not fit/)]);
    melisma("encode", "take.wav", "plain.mlm");
    expect(readFileSync(join(folder, "take.mlm"))).toEqual(readFileSync(join(folder, "plain.mlm")));
  });

  it.each([
    [["--score", "missing.mid"], /^melisma: missing.mid: /],
    [["--score", "take.wav"], /this is not a score/],
    [["--score", "song", "--part", "2"], /^melisma: song: there is no part 2; the score has part 1 \(Voice\)/],
    [["--verse", "2"], /need --score/],
    [["--score", "song", "--out-dir", "out"], /cannot be used with/],
  ])("refuses %j, and writes nothing", (flags, message) => {
    writeScore([60]);
    const { status, stderr } = melisma("encode", "take.wav", ...flags);
    expect(status).not.toBe(0);
    expect(stderr).toMatch(message);
    expect(existsSync(join(folder, "take.mlm"))).toBe(false);
  });
});
