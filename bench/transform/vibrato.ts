// Changes of vibrato depth on real singers, as vibrato.py measures them.
import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { transform } from "../../studio/transform/transformer.js";
import { type Clip, mean } from "../clips.js";
import type { Check } from "../doc-table.js";
import { pythonCommand, withFolders } from "./outside.js";

/** A window of the source holds vibrato if the sinusoid is this deep and explains this much, and the note stays. */
const MIN_DEPTH_CENTS = 30;
const MIN_EXPLAINED_SHARE = 0.8;
const MAX_DRIFT_CENTS = 50;
/** A clip counts if it has so many such windows. They start 0.1 s apart. */
const MIN_WINDOWS = 10;

interface Fit {
  centreCents: number;
  driftCents: number;
  depthCents: number;
  explainedShare: number;
}

function measure(clips: readonly Clip[]): Promise<(Fit | null)[][]> {
  const script = pythonCommand("bench/transform/vibrato.py");
  return withFolders(clips, [], async (folder) =>
    JSON.parse((await promisify(execFile)("env", [...script, folder])).stdout),
  );
}

function holdsVibrato(fit: Fit | null): fit is Fit {
  if (!fit || Math.abs(fit.driftCents) > MAX_DRIFT_CENTS) return false;
  return fit.depthCents >= MIN_DEPTH_CENTS && fit.explainedShare >= MIN_EXPLAINED_SHARE;
}

/** The windows are chosen on the sources alone. A clip's figure is a mean over them, and the worst clip is held to the target too. */
export async function vibratoChecks(clips: readonly Clip[]): Promise<Check[]> {
  const chosen = (await measure(clips))
    .map((fits, i) => ({ clip: clips[i], fits }))
    .filter(({ fits }) => fits.filter(holdsVibrato).length >= MIN_WINDOWS);
  const checks: Check[] = [["Clips with vibrato", chosen.length, 0]];
  if (chosen.length === 0) return checks;
  const addRows = (what: string, errors: number[], target: number): void => {
    const worst = Math.max(...errors);
    checks.push([`${what}, mean`, mean(errors), 1, target]);
    checks.push([`${what}, worst (${chosen[errors.indexOf(worst)].clip.name})`, worst, 1, target]);
  };

  let [windowCount, lostCount] = [0, 0];
  for (const depth of [0, 0.5, 2]) {
    const copies = await measure(
      chosen.map(({ clip }) => ({
        ...clip,
        samples: transform(clip.samples, { sampleRate: clip.sampleRate, vibratoDepth: depth }).samples,
      })),
    );
    const results = chosen.map(({ fits }, i) => {
      const windows = fits.flatMap((before, n) => (holdsVibrato(before) ? [{ before, after: copies[i][n] }] : []));
      const pairs = windows.flatMap(({ before, after }) => (after ? [{ before, after }] : []));
      windowCount += windows.length;
      lostCount += windows.length - pairs.length;
      if (pairs.length === 0) throw new Error(`${chosen[i].clip.name} has no pitch left to measure at depth ${depth}`);
      return {
        askedCents: depth * mean(pairs.map(({ before }) => before.depthCents)),
        depthCents: mean(pairs.map(({ after }) => after.depthCents)),
        movedCents: Math.abs(mean(pairs.map(({ before, after }) => after.centreCents - before.centreCents))),
      };
    });
    const errors = results.map(({ depthCents, askedCents }) =>
      depth === 0 ? depthCents : 100 * Math.abs(depthCents / askedCents - 1),
    );
    if (depth === 0) addRows("Depth 0: cents left", errors, 10);
    else addRows(`Depth ${depth}: error of depth, %`, errors, 15);
    const moves = results.map(({ movedCents }) => movedCents);
    addRows(`Depth ${depth}: cents that the mean pitch moves`, moves, 5);
  }
  return [...checks, ["Windows left out because the copy's pitch breaks, %", (100 * lostCount) / windowCount, 1]];
}
