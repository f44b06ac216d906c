import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";

/** The licences of bundled packages ask to travel with them. `inputs` are the paths of a bundle's sources. */
export function bundledLicences(inputs: readonly string[]): string {
  const packages = inputs.flatMap((path) => /.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? []);
  const notices = [...new Set(packages)].sort().map((path) => {
    const { name, version } = JSON.parse(readFileSync(join(path, "package.json"), "utf8"));
    const file = readdirSync(path).find((entry) => /^licen[cs]e/i.test(entry));
    const text = readFileSync(join(path, file ?? "README.md"), "utf8");
    return `${name} ${version}\n\n${file ? text : text.slice(text.search(/^#+ licen[cs]e/im))}`;
  });
  const own = ["LICENSE", "NOTICE"].map((name) => readFileSync(name, "utf8"));
  return [...own, ...notices].join(`\n${"-".repeat(80)}\n\n`);
}
