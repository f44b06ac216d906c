import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join, relative } from "node:path";
import { build } from "esbuild";
import type { answer } from "../../apps/conformance/answer.js";
import type { DecoderUnderTest } from "../../conformance/runner/contract.js";
import { PROJECT_ROOT } from "../support/project-root.js";

/** A change to our source. Text must stand exactly once in the file; a pattern is replaced throughout a folder. */
export type Patch = [path: string, from: string | RegExp, to: string];

export const WITHOUT_SIMD: Patch = ["src/simd/kernel.ts", "isOn: true", "isOn: false"];

/** Bundles a file of apps/conformance/. Throws if a patch no longer applies. */
export async function bundlePatched(entry: string, format: "cjs" | "esm", patches: Patch[]): Promise<string> {
  const unused = new Set(patches);
  const patchFile = (path: string): string | undefined => {
    const own = patches.filter(([start]) => relative(PROJECT_ROOT, path).startsWith(start));
    if (own.length === 0) return undefined;
    return own.reduce(
      (source, patch) => {
        const parts = source.split(patch[1]);
        if (typeof patch[1] === "string" ? parts.length === 2 : parts.length > 1) unused.delete(patch);
        return parts.join(patch[2]);
      },
      readFileSync(path, "utf8"),
    );
  };
  const { outputFiles } = await build({
    entryPoints: [join(PROJECT_ROOT, "apps", "conformance", entry)],
    bundle: true,
    platform: "node",
    packages: "external",
    format,
    write: false,
    logLevel: "error",
    plugins: [
      {
        name: "patches",
        setup: ({ onLoad }) =>
          onLoad({ filter: new RegExp(patches.map(([start]) => start).join("|") || "^$") }, ({ path }) => {
            const contents = patchFile(path);
            return contents === undefined ? undefined : { contents, loader: "ts" };
          }),
      },
    ],
  });
  for (const [path, from] of unused) throw new Error(`The patch of ${path} no longer applies: ${from}`);
  return outputFiles[0].text;
}

/** Our decoder with these changes, run in this process. */
export async function patchedDecoder(patches: Patch[]): Promise<DecoderUnderTest> {
  const module = { exports: {} as { answer: typeof answer } };
  new Function("module", "require", await bundlePatched("answer.ts", "cjs", patches))(
    module,
    createRequire(import.meta.url),
  );
  return (request, write, stop) => module.exports.answer(request, { read: (path) => readFileSync(path), write, stop });
}
