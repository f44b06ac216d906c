import { execFileSync } from "node:child_process";
import { Random } from "../src/dsp/random.js";

const RATE_HZ = 48_000;
const RUN_AND_SAVE = `
  import { saveBytecode } from "./dist/apps/cli/chunk-loader.js";
  await import("./dist/apps/cli/main.js");
  saveBytecode();`;

/** Half a second of noise and then a sawtooth, as 16-bit PCM: an unvoiced sound and a voiced one. */
function exercise(): Uint8Array {
  const random = new Random(0);
  const samples = Int16Array.from({ length: 2 * RATE_HZ }, (_, n) =>
    n < RATE_HZ / 2 ? random.uniform(-1000, 1000) : 40 * (n % 200) - 4000,
  );
  return new Uint8Array(samples.buffer);
}

/** Through stdin, since for a short file the command changes V8's flags, and bytecode is good only for the flags it has. */
function run(input: Uint8Array, command: string, ...options: string[]): Uint8Array {
  const args = ["--input-type=module", "--eval", RUN_AND_SAVE, "--", command, "-", "-", ...options];
  return execFileSync(process.execPath, args, { input });
}

/** Runs the bundled command, so that later runs need not compile what encoding and decoding use. Each run adds to the last. */
export function recordBytecode(): void {
  const mlm = run(exercise(), "encode", "--raw", "--raw-rate", `${RATE_HZ}`);
  const wav = run(mlm, "decode");
  run(wav, "encode");
}
