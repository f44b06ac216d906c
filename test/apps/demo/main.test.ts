import { readdirSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { readAudio } from "../../../apps/audio/read-audio.js";
import { runScript } from "../../support/command.js";
import { PROJECT_ROOT } from "../../support/project-root.js";
import { temporaryFolder } from "../../support/temporary-folder.js";
import { floatWavFile } from "../../support/wav-bytes.js";

const DEMO = join(PROJECT_ROOT, "dist", "apps", "demo", "main.js");

describe("the demo", () => {
  test("codes the built-in phrase, calls it synthetic, and prints its true rate", () => {
    const folder = temporaryFolder();
    const { stdout } = runScript(DEMO, folder, []);
    const names = readdirSync(join(folder, "demo-output")).sort();
    expect(names).toEqual(["synthetic-phrase.decoded.wav", "synthetic-phrase.mlm", "synthetic-phrase.wav"]);
    const { size } = statSync(join(folder, "demo-output", "synthetic-phrase.mlm"));
    expect(stdout).toContain("A synthetic phrase");
    expect(Number(/4\.0 s at ([\d.]+) kb\/s/.exec(stdout)?.[1])).toBeCloseTo((8 * size) / 4000, 1);
  });

  test("codes a given file, and does not call it synthetic", async () => {
    const folder = temporaryFolder();
    writeFileSync(join(folder, "my take.wav"), floatWavFile(new Float32Array(1234), 16000));
    expect(runScript(DEMO, folder, ["my take.wav"]).stdout).not.toContain("synthetic");
    expect((await readAudio(join(folder, "demo-output", "my take.decoded.wav"))).samples).toHaveLength(1234);
  });

  test("says in one line that a file is missing", () => {
    const outcome = runScript(DEMO, temporaryFolder(), ["missing.wav"]);
    expect(outcome).toEqual({ status: 1, stdout: "", stderr: expect.stringMatching(/^[^\n]*missing.wav[^\n]*\n$/) });
  });
});
