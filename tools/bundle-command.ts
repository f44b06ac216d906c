// Replaces the built command with a bundle. Node takes about a millisecond to load a module, and a command has over a hundred.
import { readFileSync, writeFileSync } from "node:fs";
import { relative, resolve, sep } from "node:path";
import { build, type Plugin } from "rolldown";
import { bundledLicences } from "./bundled-licences.js";
import { recordBytecode } from "./record-bytecode.js";

const FOLDER = "apps/cli/bundle";
/** Every command loads these. Other packages stay where npm puts them. */
const BUNDLED_PACKAGES = ["commander", "protobufjs", "crc-32", "fft.js"];
/** Each chunk takes these modules and all that they import, but for what an earlier one has. The rest is split by use. */
const CHUNKS = {
  program: /apps.cli.(commands.[\w-]+|program|terminal)\.js$|node_modules.commander/,
  decoder: /apps.cli.decode\.js$|wav-writer\.js$/,
  encoder: /apps.cli.encode\.js$|wav-reader\.js$/,
};

/** A module finds its neighbours, such as the scripts of a page, from where it was built. */
const keepingAddresses: Plugin = {
  name: "keeping-addresses",
  transform(code, path) {
    const address = relative(resolve("dist", FOLDER), path).replaceAll(sep, "/");
    return code.replaceAll("import.meta.url", `new URL(${JSON.stringify(address)}, import.meta.url).href`);
  },
};

/** Without `long`, protobufjs uses plain numbers, as on the page. Commander starts no programs here. */
const withoutUnused: Plugin = {
  name: "without-unused",
  resolveId: (name, importer) =>
    name === "long" || (name === "node:child_process" && importer?.includes("commander")) ? "\0unused" : null,
  load: (path) => (path === "\0unused" ? "module.exports = null;" : null),
};

/** A script has no `import()`, so `chunk-loader.ts` lends it one. */
const importingByLoader: Plugin = {
  name: "importing-by-loader",
  renderChunk: (code) => code.replaceAll(/(?<![\w.])import\(/g, "importPackage("),
};

const { dependencies, optionalDependencies } = JSON.parse(readFileSync("package.json", "utf8"));
const installed = Object.keys({ ...dependencies, ...optionalDependencies }).filter(
  (name) => !BUNDLED_PACKAGES.includes(name),
);
const { output } = await build({
  input: { main: "dist/apps/cli/main.js", worker: "dist/apps/archive/worker.js" },
  platform: "node",
  external: (path) => installed.some((name) => path === name || path.startsWith(`${name}/`)),
  plugins: [keepingAddresses, withoutUnused, importingByLoader],
  output: {
    dir: `dist/${FOLDER}`,
    format: "cjs",
    strict: true,
    entryFileNames: "[name].cjs",
    chunkFileNames: "[name]-[hash].cjs",
    comments: false,
    minify: { compress: false, mangle: false },
    codeSplitting: {
      groups: Object.entries(CHUNKS).map(([name, test], i, all) => ({ name, test, priority: all.length - i })),
    },
  },
});
writeFileSync(
  "dist/apps/cli/main.js",
  `#!/usr/bin/env node
import { loadChunk } from "./chunk-loader.js";
await loadChunk("main.cjs").finished;\n`,
);
const workerExports = output.flatMap((chunk) =>
  chunk.fileName === "worker.cjs" && chunk.type === "chunk" ? chunk.exports : [],
);
writeFileSync(
  "dist/apps/archive/worker.js",
  `import { loadChunk } from "../cli/chunk-loader.js";
export const { ${workerExports.join(", ")} } = loadChunk("worker.cjs");\n`,
);
const inputs = output.flatMap((chunk) => (chunk.type === "chunk" ? chunk.moduleIds : []));
writeFileSync(`dist/${FOLDER}/licences.txt`, bundledLicences(inputs));
recordBytecode();
