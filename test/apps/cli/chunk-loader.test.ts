import { spawnSync } from "node:child_process";
import { expect, test } from "vitest";
import { encode } from "../../../index.js";
import { MELISMA } from "../../support/command.js";
import { harmonicTone } from "../../support/signals.js";
import { floatWavFile } from "../../support/wav-bytes.js";

const TONE = harmonicTone(0.2, () => 220);
const MLM = Buffer.from(encode(TONE, { sampleRate: 48_000 }));
/** Prints a line for each chunk. */
const WATCH_BYTECODE = `
  import vm from "node:vm";
  const run = vm.Script.prototype.runInThisContext;
  vm.Script.prototype.runInThisContext = function () {
    console.error({ true: "refused", false: "used", undefined: "none" }[this.cachedDataRejected]);
    return run.call(this);
  };`;

test.each([
  { where: "the Node that built it", flags: [], setUp: "", bytecode: "used" },
  { where: "a Node with other flags", flags: ["--no-opt"], setUp: "", bytecode: "refused" },
  {
    where: "another version of Node",
    flags: [],
    setUp: 'Object.defineProperty(process, "version", { value: "v20.0.0-other" });',
    bytecode: "none",
  },
])("the command encodes alike on $where, where its bytecode is $bytecode", ({ flags, setUp, bytecode }) => {
  const hook = `data:text/javascript,${encodeURIComponent(WATCH_BYTECODE + setUp)}`;
  const { stdout, stderr } = spawnSync(process.execPath, [...flags, "--import", hook, MELISMA, "encode", "-"], {
    input: floatWavFile(TONE, 48_000),
  });
  expect(new Set(String(stderr).trim().split("\n"))).toEqual(new Set([bytecode]));
  expect(stdout).toEqual(MLM);
});
