// Times whole processes on one core.
import { cpus } from "node:os";
import { readSinging } from "../clips.js";
import { markdownTable, verdict } from "../doc-table.js";
import { MELISMA, timeOnCores } from "../measure-command.js";
import { type Change, flagsOf, outsideCommand, pathIn, withFolders } from "./outside.js";

const RATE_HZ = 48_000;
const LEAST_TIMES_REAL_TIME = 10;
const CHANGES: Record<string, Change> = {
  "Up 4 semitones": { pitchSemitones: 4 },
  "Stretched 1.5 times": { stretch: 1.5 },
};

export async function speed(seconds: number): Promise<string> {
  const clip = { name: "singing", samples: await readSinging(seconds * RATE_HZ, RATE_HZ), sampleRate: RATE_HZ };
  const rows = await withFolders([clip], [], async (sources, copies) => {
    const files = [pathIn(sources, 0), pathIn(copies, 0)];
    return Object.entries(CHANGES).map(([name, change]) => {
      const ours = [process.execPath, MELISMA, "transform", ...files, ...flagsOf(change), "--force"];
      const rubberBand = ["--fine", "--formant", ...flagsOf(change).map((flag) => flag.replace("stretch", "time"))];
      const speeds = [
        ours,
        ["rubberband", ...rubberBand, ...files],
        ["env", ...outsideCommand("praat", sources, copies, change)],
        [...ours, "--engine=tracks"],
      ].map(([program, ...args]) => seconds / timeOnCores(1, program, ...args));
      const target = verdict(`≥ ${LEAST_TIMES_REAL_TIME}`, speeds[0] >= LEAST_TIMES_REAL_TIME);
      return [name, ...speeds.map((times) => times.toFixed(1)), target];
    });
  });
  const table = markdownTable([["Times real time", "Melisma", "Rubber Band", "Praat", "`tracks`", "Target"], ...rows]);
  return `${table}\n\n${seconds} s of audio; Node ${process.versions.node}; ${cpus()[0]?.model.trim()}.`;
}
