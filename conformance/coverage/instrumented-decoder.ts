import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { relative, sep } from "node:path";
import { fileURLToPath } from "node:url";
import { compileFunction } from "node:vm";
import { build } from "esbuild";
import type { FileCoverageData } from "istanbul-lib-coverage";
import { createInstrumenter } from "istanbul-lib-instrument";
import type * as DecoderModule from "../../decoder/index.js";
import type { simd } from "../../src/simd/kernel.js";

const ROOT = fileURLToPath(new URL("../..", import.meta.url));
const ENTRY = 'export * from "./decoder/index.ts"; export { simd } from "./src/simd/kernel.ts";';
const MEASURED = /^(decoder|src)\/(?!generated\/)/;

export type DecoderLibrary = typeof DecoderModule & { simd: typeof simd };

export interface MeasuredFile {
  /** From the project's root. */
  path: string;
  source: string;
  /** Its counts go up as the library runs. */
  coverage: FileCoverageData;
  /** Whether the bundle holds the counter of this branch, function or statement, or has shaken it out. */
  isBundled(kind: "b" | "f" | "s", id: string): boolean;
}

/** `melisma/decoder` as a user's bundler would keep it, with istanbul's counters in it. */
export async function instrumentedDecoder(): Promise<{ library: DecoderLibrary; files: MeasuredFile[] }> {
  const instrumenter = createInstrumenter({
    esModules: true,
    parserPlugins: ["typescript"],
    coverageGlobalScope: "counters",
    coverageGlobalScopeFunc: false,
  });
  const instrumented = new Map<string, { source: string; counterName: string }>();
  const { outputFiles } = await build({
    stdin: { contents: ENTRY, resolveDir: ROOT },
    bundle: true,
    write: false,
    format: "cjs",
    platform: "node",
    packages: "external",
    plugins: [
      {
        name: "istanbul",
        setup: (bundler) =>
          bundler.onLoad({ filter: /\.ts$/ }, (file) => {
            const path = relative(ROOT, file.path).replaceAll(sep, "/");
            if (!MEASURED.test(path)) return undefined;
            const source = readFileSync(file.path, "utf8");
            const contents = instrumenter.instrumentSync(source, path);
            instrumented.set(path, { source, counterName: /cov_\w+/.exec(contents)?.[0] as string });
            return { contents, loader: "ts" };
          }),
      },
    ],
  });
  const [{ text }] = outputFiles;
  const module = { exports: {} };
  const counters: { __coverage__?: Record<string, FileCoverageData> } = {};
  compileFunction(text, ["module", "require", "counters"])(module, createRequire(import.meta.url), counters);
  const bundled = new Set(text.match(/cov_\w+\(\)\.[bfs]\[\d+\]/g));
  const files = Object.entries(counters.__coverage__ ?? {}).map(([path, coverage]): MeasuredFile => {
    const { source, counterName } = instrumented.get(path) as { source: string; counterName: string };
    return { path, source, coverage, isBundled: (kind, id) => bundled.has(`${counterName}().${kind}[${id}]`) };
  });
  return { library: module.exports as DecoderLibrary, files };
}
