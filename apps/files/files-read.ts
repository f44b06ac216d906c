import type { BigIntStats } from "node:fs";

let identities: Set<string> | undefined;

/** From now on, no output may replace a file that has been read, such as a score, a curve, labels or a voice. */
export function rememberFilesRead(): void {
  identities ??= new Set();
}

export function noteRead({ dev, ino }: BigIntStats): void {
  identities?.add(`${dev}:${ino}`);
}

export function wasRead({ dev, ino }: BigIntStats): boolean {
  return identities?.has(`${dev}:${ino}`) ?? false;
}
