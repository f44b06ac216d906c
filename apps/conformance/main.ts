// The process that `melisma conformance` tests when it is given no other.
import { readFileSync } from "node:fs";
import { tuneForShortJob } from "../cli/short-job.js";
import { answer } from "./answer.js";

/** Most vectors are far shorter. */
const SHORT_FILE_BYTES = 32_768;

const [mode, source, voice] = process.argv.slice(2);
if ((mode === "frames" || mode === "audio" || mode === "listen") && source !== undefined) {
  await tuneForShortJob(source, SHORT_FILE_BYTES);
  const write = (bytes: Uint8Array): void => void process.stdout.write(bytes);
  const { status, stderr } = await answer({ mode, source, voice }, { read: (path) => readFileSync(path), write });
  if (stderr) console.error(stderr);
  process.exitCode = status;
} else {
  console.error("Give one of: frames FILE [VOICE], audio FILE [VOICE], listen URL [VOICE]");
  process.exitCode = 2;
}
