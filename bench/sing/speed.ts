// Times whole processes on one core.
import { readFileSync, writeFileSync } from "node:fs";
import { cpus } from "node:os";
import { join } from "node:path";
import { readAudio } from "../../apps/audio/read-audio.js";
import { secondsOf } from "../clips.js";
import { markdownTable, verdict } from "../doc-table.js";
import { MELISMA, timeOnCores } from "../measure-command.js";
import { withFolders } from "../transform/outside.js";
import { LONG_SONG, type Material, type Singer } from "./material.js";

const LEAST_TIMES_REAL_TIME = 10;

export async function speed({ builtIn, pjs, arctic }: Material): Promise<string> {
  const text = readFileSync("bench/sing/sentences.txt", "utf8");
  const jobs: [command: string, input: string, singer: Singer][] = [
    ["sing", LONG_SONG, builtIn],
    ["sing", LONG_SONG, pjs],
    ["sing", LONG_SONG, arctic],
    ["say", text, builtIn],
    ["say", text, arctic],
  ];
  const rows = await withFolders([], [], async (folder) => {
    const [output, voicePath] = ["out.wav", "voice.inventory"].map((name) => join(folder, name));
    const rows = [];
    for (const [command, input, { name, inventory }] of jobs) {
      const bytes = await inventory();
      if (bytes) writeFileSync(voicePath, bytes);
      const args = [command, input, output, "--force", ...(bytes ? ["--voice", voicePath] : [])];
      const wallSeconds = timeOnCores(1, process.execPath, MELISMA, ...args);
      const seconds = secondsOf({ name, ...(await readAudio(output)) });
      const target = verdict(`≥ ${LEAST_TIMES_REAL_TIME}`, seconds / wallSeconds >= LEAST_TIMES_REAL_TIME);
      rows.push([`\`${command}\``, name, seconds.toFixed(0), (seconds / wallSeconds).toFixed(1), target]);
    }
    return rows;
  });
  const table = markdownTable([["Command", "Voice", "Audio, s", "Times real time", "Target"], ...rows]);
  return `${table}\n\nNode ${process.versions.node}; ${cpus()[0]?.model.trim()}.`;
}
