import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";

/** A Markdown table. The first row is its head. */
export function markdownTable([head, ...rows]: readonly (readonly (string | number)[])[]): string {
  return [head, head.map(() => "---"), ...rows].map((cells) => `| ${cells.join(" | ")} |`).join("\n");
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
