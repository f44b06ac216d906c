import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";

/** A Markdown table. The first row is its head. */
export function markdownTable([head, ...rows]: readonly (readonly (string | number)[])[]): string {
  return [head, head.map(() => "---"), ...rows].map((cells) => `| ${cells.join(" | ")} |`).join("\n");
}

/** A target's cell in a table. A miss makes the process exit with 1. */
export function verdict(target: string, isMet: boolean): string {
  if (!isMet) process.exitCode = 1;
  return isMet ? target : `${target}, **missed**`;
}

/** A target that is a plain number is the most that is allowed. */
export type Check = [what: string, value: number, digits: number, target?: number | { least: number }];

/** A table of figures beside their targets. A miss makes the process exit with 1. */
export function checkTable(checks: readonly Check[]): string {
  const rows = checks.map(([what, value, digits, target]) => {
    if (target === undefined) return [what, value.toFixed(digits), ""];
    const [isMet, text] =
      typeof target === "number" ? [value <= target, `≤ ${target}`] : [value >= target.least, `≥ ${target.least}`];
    return [what, value.toFixed(digits), verdict(text, isMet)];
  });
  return markdownTable([["What", "Measured", "Target"], ...rows]);
}

/** Replaces what a page has between `<!-- NAME:start -->` and `<!-- NAME:end -->`. */
export function writeSection(page: string, name: string, text: string): void {
  const section = new RegExp(`(?<=<!-- ${name}:start -->).*(?=<!-- ${name}:end -->)`, "s");
  writeFileSync(
    page,
    readFileSync(page, "utf8").replace(section, () => `\n\n${text}\n\n`),
  );
  execFileSync("npx", ["biome", "format", "--write", page]);
}
