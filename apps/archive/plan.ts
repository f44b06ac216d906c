import * as fs from "node:fs";
import { join } from "node:path";
import { attemptOnFile } from "../files/file-error.js";
import { readLedger } from "./ledger.js";
import { type NamedOutput, nameOutputs } from "./output-names.js";
import { identityOf, type SourceFile } from "./source-tree.js";

export interface Job extends NamedOutput {
  folder: string;
}

/** Makes a folder if it is missing, and returns what is the same under all its names. */
export function makeFolder(path: string): string {
  return attemptOnFile(path, "write", () => {
    fs.mkdirSync(path, { recursive: true });
    return identityOf(fs.statSync(path, { bigint: true }));
  });
}

/** Makes the output folders, and gives each source its place. The largest come first, so that no core is left alone with one. */
export function planJobs(sources: readonly SourceFile[], outDir: string, fail: (error: unknown) => void): Job[] {
  const groups = new Map<string, { folder: string; members: SourceFile[] }>();
  for (const source of sources) {
    const folder = join(outDir, source.subfolder);
    try {
      const identity = makeFolder(folder);
      const group = groups.get(identity) ?? { folder, members: [] };
      group.members.push(source);
      groups.set(identity, group);
    } catch (error) {
      fail(error);
    }
  }
  const identities = new Set(sources.map(({ identity }) => identity));
  const jobs = [...groups.values()].flatMap(({ folder, members }) => {
    const isSource = (name: string): boolean => {
      const path = join(folder, name);
      return fs.existsSync(path) && identities.has(identityOf(fs.statSync(path, { bigint: true })));
    };
    try {
      return nameOutputs(fs.realpathSync(folder), members, readLedger(folder), isSource).map((named) => ({
        ...named,
        folder,
      }));
    } catch (error) {
      for (const _member of members) fail(error);
      return [];
    }
  });
  return jobs.sort((a, b) => b.source.byteCount - a.source.byteCount);
}
