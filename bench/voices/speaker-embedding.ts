import { execFileSync, spawnSync } from "node:child_process";
import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { writeAudio } from "../../apps/audio/write-audio.js";
import { CODEC_RATE_HZ } from "../../src/clock.js";

const PYTHON = process.env.SPEAKER_PYTHON ?? fileURLToPath(new URL("../../.venv/bin/python", import.meta.url));
const SCRIPT = fileURLToPath(new URL("speaker_embedding.py", import.meta.url));
const PROBE = "import importlib.util, sys; sys.exit(importlib.util.find_spec('resemblyzer') is None)";

/** How like each singer each clip is to an outside speaker embedding. Undefined, with a notice, where that is missing. */
export async function speakerSimilarities(
  pathsBySinger: string[][],
  clips: Float32Array[],
): Promise<number[][] | undefined> {
  if (spawnSync(PYTHON, ["-c", PROBE]).status !== 0) {
    console.error("Skipping the outside speaker embedding, as Resemblyzer is not installed; see docs/voices.md.");
    return undefined;
  }
  const folder = await mkdtemp(join(tmpdir(), "melisma-speakers-"));
  try {
    const paths = clips.map((_, i) => join(folder, `${i}.wav`));
    for (const [i, path] of paths.entries()) await writeAudio(path, clips[i], CODEC_RATE_HZ);
    const input = JSON.stringify({ singers: pathsBySinger, clips: paths });
    return JSON.parse(execFileSync(PYTHON, ["-W", "ignore", SCRIPT], { input, encoding: "utf8" }));
  } finally {
    await rm(folder, { recursive: true });
  }
}
