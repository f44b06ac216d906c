/** A target's cell in a table. A miss makes the process exit with 1. */
export function verdict(target: string, isMet: boolean): string {
  if (!isMet) process.exitCode = 1;
  return isMet ? target : `${target}, **missed**`;
}
