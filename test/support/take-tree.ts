import * as fs from "node:fs";
import { dirname, join } from "node:path";
import { beforeEach } from "vitest";
import { LEDGER_NAME } from "../../apps/archive/ledger.js";
import { decode } from "../../index.js";
import { temporaryFolder } from "./temporary-folder.js";
import { floatWavFile } from "./wav-bytes.js";

export interface Tree {
  at(path: string): string;
  write(files: Record<string, Buffer | string>): void;
  /** Every file below `root`, but for ledgers. */
  list(root: string): string[];
  /** The length of the audio in each of those files. */
  lengths(root?: string): Record<string, number>;
}

/** A WAV file. Tests tell takes apart by their lengths. */
export function take(length: number, amplitude = 0.3): Buffer {
  const samples = Float32Array.from({ length }, (_, n) => amplitude * Math.sin(n / 5));
  return floatWavFile(samples, 8000);
}

/** Gives each test an empty folder, from which all paths start. */
export function treeForEachTest(): Tree {
  let folder: string;
  beforeEach(() => {
    folder = temporaryFolder();
  });
  const at = (path: string): string => join(folder, path);
  const list = (root: string): string[] =>
    fs
      .readdirSync(at(root), { recursive: true, encoding: "utf8" })
      .filter((path) => !path.endsWith(LEDGER_NAME) && fs.statSync(at(join(root, path))).isFile())
      .sort();
  return {
    at,
    list,
    write(files) {
      for (const [path, content] of Object.entries(files)) {
        fs.mkdirSync(dirname(at(path)), { recursive: true });
        fs.writeFileSync(at(path), content);
      }
    },
    lengths: (root = "out") =>
      Object.fromEntries(
        list(root).map((path) => [path, decode(fs.readFileSync(at(join(root, path)))).samples.length]),
      ),
  };
}
