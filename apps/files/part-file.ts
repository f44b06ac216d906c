import { createHash, randomBytes } from "node:crypto";
import { hostname } from "node:os";
import { join } from "node:path";

const MACHINE = createHash("sha256").update(hostname()).digest("hex").slice(0, 8);

/** A hidden name for a file that is being written. It tells which process on which machine is the writer. */
export function newPartPath(folder: string): string {
  return join(folder, `.melisma-${MACHINE}-${process.pid}-${randomBytes(6).toString("hex")}.part`);
}
