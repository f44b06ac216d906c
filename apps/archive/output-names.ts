import { existsSync } from "node:fs";
import { basename, join, parse, relative } from "node:path";
import type { LedgerEntry } from "./ledger.js";
import type { SourceFile } from "./source-tree.js";

type SourceFacts = Pick<LedgerEntry, "source" | "sourceBytes" | "sourceModifiedMs">;

export interface NamedOutput {
  source: SourceFile;
  /** What the ledger is to say of the output, but for how it was made. */
  entry: SourceFacts & { output: string };
  /** What the ledger says now. */
  earlier?: LedgerEntry;
}

/**
 * Names the outputs of one folder, given by its real path. A source keeps the name that the ledger gave it. A new
 * take.wav gets take.mlm if no other source has or wants that, and otherwise take.wav.mlm, take.wav.2.mlm and so on.
 */
export function nameOutputs(
  folder: string,
  sources: readonly SourceFile[],
  ledger: readonly LedgerEntry[],
  isSource: (name: string) => boolean,
): NamedOutput[] {
  const earlierEntries = matchLedger(folder, sources, ledger);
  const taken = new Set(ledger.map(({ output }) => fold(output)));
  const claimCounts = new Map<string, number>();
  for (const source of sources.filter((source) => !earlierEntries.has(source))) {
    const claim = fold(plainName(source));
    claimCounts.set(claim, (claimCounts.get(claim) ?? 0) + 1);
  }
  const newName = (source: SourceFile): string => {
    const plain = plainName(source);
    for (let attempt = claimCounts.get(fold(plain)) === 1 ? 0 : 1; ; attempt++) {
      const name = attempt === 0 ? plain : `${basename(source.path)}${attempt === 1 ? "" : `.${attempt}`}.mlm`;
      if (taken.has(fold(name)) || isSource(name)) continue;
      taken.add(fold(name));
      return name;
    }
  };
  return sources.map((source) => {
    const matched = earlierEntries.get(source);
    const earlier = matched && !isSource(matched.output) ? matched : undefined;
    return { source, earlier, entry: { output: earlier?.output ?? newName(source), ...describe(folder, source) } };
  });
}

/** By path; failing that, a source is one that has gone from its path, if name, size and date are the same. */
function matchLedger(
  folder: string,
  sources: readonly SourceFile[],
  ledger: readonly LedgerEntry[],
): Map<SourceFile, LedgerEntry> {
  const matches = new Map<SourceFile, LedgerEntry>();
  const unmatched = new Set(ledger);
  const matchBy = (keyOf: (entry: SourceFacts) => string, entries: readonly LedgerEntry[]): void => {
    const byKey = new Map(entries.map((entry) => [keyOf(entry), entry]));
    for (const source of sources) {
      const entry = byKey.get(keyOf(describe(folder, source)));
      if (entry && !matches.has(source) && unmatched.delete(entry)) matches.set(source, entry);
    }
  };
  matchBy((entry) => entry.source, ledger);
  const gone = [...unmatched].filter((entry) => !existsSync(join(folder, entry.source)));
  matchBy((entry) => `${basename(entry.source)}/${entry.sourceBytes}/${entry.sourceModifiedMs}`, gone);
  return matches;
}

function describe(folder: string, { absolutePath, byteCount, modifiedMs }: SourceFile): SourceFacts {
  return { source: relative(folder, absolutePath), sourceBytes: byteCount, sourceModifiedMs: modifiedMs };
}

function plainName({ path }: SourceFile): string {
  return `${parse(path).name}.mlm`;
}

/** Names that some disks take for the same must differ on all, or copying the archive would lose a file. */
function fold(name: string): string {
  return name.normalize("NFD").toUpperCase();
}
