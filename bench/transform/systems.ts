// Melisma and its peers, behind one interface.
import { mkdirSync, writeFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import { dirname, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { Piscina } from "piscina";
import type { Transformation, TransformEngine, TransformOptions } from "../../studio/index.js";
import type { Clip } from "../clips.js";
import { type Change, runPeer } from "./outside.js";

export type System = (clips: readonly Clip[], change: Change) => Promise<Clip[]>;

/** The built library, as users get it. */
const WORKER = `
  import { transform } from ${JSON.stringify(pathToFileURL("dist/studio/index.js"))};
  export default ({ samples, options }) => transform(samples, options);`;
const WORKER_PATH = resolve("bench-output/transform-worker.mjs");
mkdirSync(dirname(WORKER_PATH), { recursive: true });
writeFileSync(WORKER_PATH, WORKER);
const pool = new Piscina({
  filename: WORKER_PATH,
  maxThreads: availableParallelism(),
  idleTimeout: 600_000,
  execArgv: [],
});

/** What each clip has become, so that no work is done twice. The default's result also stands for the engine that it took. */
const done = new WeakMap<Clip, Map<string, Clip>>();

function melisma(
  engine: TransformEngine | "auto",
): (clips: readonly Clip[], change: Partial<TransformOptions>) => Promise<Clip[]> {
  return (clips, change) =>
    Promise.all(
      clips.map(async (clip) => {
        const copies = done.get(clip) ?? new Map<string, Clip>();
        done.set(clip, copies);
        const keyOf = (name: string): string => JSON.stringify([name, change]);
        const known = copies.get(keyOf(engine));
        if (known) return known;
        const options = { ...change, engine, sampleRate: clip.sampleRate };
        const result: Transformation = await pool.run({ samples: clip.samples, options });
        const copy = { ...clip, samples: result.samples };
        copies.set(keyOf(engine), copy).set(keyOf(result.engine), copy);
        return copy;
      }),
    );
}

function peer(name: "rubber-band" | "praat"): System {
  const results = new WeakMap<readonly Clip[], Map<string, Clip[]>>();
  return async (clips, change) => {
    const known = results.get(clips) ?? new Map<string, Clip[]>();
    const copies = known.get(JSON.stringify(change)) ?? (await runPeer(name, clips, change));
    results.set(clips, known.set(JSON.stringify(change), copies));
    return copies;
  };
}

/** The first is the one that the targets are for. */
export const RIVALS = {
  Melisma: melisma("auto"),
  "Rubber Band": peer("rubber-band"),
  Praat: peer("praat"),
} satisfies Record<string, System>;

export const ENGINES: Record<string, System> = { "`abs-ola`": melisma("abs-ola"), "`tracks`": melisma("tracks") };

/** One after another, since each takes all the cores. */
export async function forEach<T>(
  systems: Record<string, System>,
  measure: (system: System) => Promise<T>,
): Promise<T[]> {
  const results: T[] = [];
  for (const system of Object.values(systems)) results.push(await measure(system));
  return results;
}
