import * as fs from "node:fs";
import { basename, join } from "node:path";
import { attemptOnFile } from "../files/file-error.js";

/** One in each output folder: a line of JSON for every output written there. */
export const LEDGER_NAME = ".melisma-sources.jsonl";

/** Which source an output belongs to. Neither names nor dates can tell that. */
export interface LedgerEntry {
  /** A name in the ledger's folder. */
  output: string;
  /** A path from the ledger's folder. */
  source: string;
  sourceBytes: number;
  sourceModifiedMs: number;
  /** The options that the output was made with, and its hash. */
  settings: string;
  sha256: string;
}

/** The last entry for each output. Lines that are not entries, such as one torn by a power cut, are passed over. */
export function readLedger(folder: string): LedgerEntry[] {
  const path = join(folder, LEDGER_NAME);
  const text = attemptOnFile(path, "read", () => (fs.existsSync(path) ? fs.readFileSync(path, "utf8") : ""));
  const entries = text.split("\n").flatMap(parseEntry);
  return [...new Map(entries.map((entry) => [entry.output, entry])).values()];
}

/** One appending write, so that threads and processes can share a ledger. */
export function appendToLedger(folder: string, entry: LedgerEntry): void {
  const path = join(folder, LEDGER_NAME);
  // The line break comes first, to end a torn line.
  attemptOnFile(path, "write", () => fs.appendFileSync(path, `\n${JSON.stringify(entry)}`));
}

function parseEntry(line: string): LedgerEntry[] {
  try {
    const entry = JSON.parse(line) as LedgerEntry;
    const isOwnName = entry.output === basename(entry.output) && entry.output.endsWith(".mlm");
    return isOwnName && typeof entry.source === "string" ? [entry] : [];
  } catch {
    return [];
  }
}
