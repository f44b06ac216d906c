// The process that `melisma conformance` tests when it is given no other.
import { readFileSync } from "node:fs";
import { answer } from "./answer.js";

const [mode, source, voice] = process.argv.slice(2);
if ((mode === "frames" || mode === "audio" || mode === "listen") && source !== undefined) {
  const write = (bytes: Uint8Array): void => void process.stdout.write(bytes);
  const { status, stderr } = await answer({ mode, source, voice }, { read: (path) => readFileSync(path), write });
  if (stderr) console.error(stderr);
  process.exitCode = status;
} else {
  console.error("Give one of: frames FILE [VOICE], audio FILE [VOICE], listen URL [VOICE]");
  process.exitCode = 2;
}
