// Loads the bundled command. Node 20 cannot give a module the bytecode of an earlier run, so its chunks are run as scripts.
import type * as Fs from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { Script } from "node:vm";

const require = createRequire(import.meta.url);
/** An `import` of it would load its streams and promises too. */
const fs: typeof Fs = require("node:fs");

const FOLDER = join(dirname(fileURLToPath(import.meta.url)), "bundle");
/** V8 refuses the bytecode of another version or other flags, but cannot tell two builds of Node apart. */
const BYTECODE_FOLDER = join(FOLDER, `bytecode-${process.version}-${process.platform}-${process.arch}`);

const chunks = new Map<string, { script: Script; module: { exports: object } }>();

/** The exports of a chunk, which is CommonJS with `importPackage` for `import()`. */
export function loadChunk(name: string): object {
  const known = chunks.get(name);
  if (known) return known.module.exports;
  const filename = join(FOLDER, name);
  const code = `(function(module,exports,require,importPackage,__filename){${fs.readFileSync(filename, "utf8")}\n})`;
  const script = new Script(code, { filename: name, cachedData: readBytecode(name) });
  const module = { exports: {} };
  chunks.set(name, { script, module });
  script.runInThisContext()(module, module.exports, requireInChunk, (path: string) => import(path), filename);
  return module.exports;
}

/** For the build: keeps the bytecode of every function that has run so far. */
export function saveBytecode(): void {
  fs.mkdirSync(BYTECODE_FOLDER, { recursive: true });
  for (const [name, { script }] of chunks) fs.writeFileSync(bytecodePath(name), script.createCachedData());
}

function requireInChunk(path: string): unknown {
  return path.startsWith("./") ? loadChunk(path.slice(2)) : require(path);
}

function bytecodePath(name: string): string {
  return join(BYTECODE_FOLDER, `${name}.bin`);
}

function readBytecode(name: string): Buffer | undefined {
  return fs.existsSync(bytecodePath(name)) ? fs.readFileSync(bytecodePath(name)) : undefined;
}
