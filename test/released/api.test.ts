import { readFileSync } from "node:fs";
import { join } from "node:path";
import { CompilerState, Extractor, ExtractorConfig } from "@microsoft/api-extractor";
import { beforeAll, expect, test } from "vitest";
import { PROJECT_ROOT } from "../support/project-root.js";
import { temporaryFolder } from "../support/temporary-folder.js";

const packagePath = join(PROJECT_ROOT, "package.json");
const { exports, bin } = JSON.parse(readFileSync(packagePath, "utf8"));
const entries = Object.entries<{ types?: string }>(exports).flatMap(([path, { types }]) =>
  types ? [{ name: path.replace(".", "melisma").replace("/", "-"), types: join(PROJECT_ROOT, types) }] : [],
);

function configure(name: string, types: string, folder: string): ExtractorConfig {
  return ExtractorConfig.prepare({
    packageJsonFullPath: packagePath,
    configObjectFullPath: undefined,
    configObject: {
      projectFolder: PROJECT_ROOT,
      mainEntryPointFilePath: types,
      newlineKind: "lf",
      compiler: { overrideTsconfig: { compilerOptions: { target: "es2022", module: "nodenext", types: [] } } },
      apiReport: {
        enabled: true,
        reportFileName: name,
        reportFolder: folder,
        reportTempFolder: folder,
        // A type that a signature mentions is public, exported or not.
        includeForgottenExports: true,
      },
    },
  });
}

let compilerState: CompilerState;
beforeAll(() => {
  const additionalEntryPoints = entries.map(({ types }) => types);
  compilerState = CompilerState.create(configure("all", entries[0].types, PROJECT_ROOT), { additionalEntryPoints });
});

test("the package keeps its entry points", () => {
  expect(Object.keys(exports)).toEqual([".", "./decoder", "./live", "./studio", "./package.json"]);
  expect(Object.keys(bin)).toEqual(["melisma"]);
});

test.each(entries)("$name keeps its declarations", async ({ name, types }) => {
  const messageCallback = (message: { handled: boolean }) => {
    message.handled = true;
  };
  const folder = temporaryFolder();
  Extractor.invoke(configure(name, types, folder), { compilerState, localBuild: true, messageCallback });
  const report = readFileSync(join(folder, `${name}.api.md`), "utf8").split("```")[1];
  const declarations = report.replace(/^ts\n+|^ *\/[/*].*\n/gm, "");
  await expect(declarations).toMatchFileSnapshot(`snapshots/${name}.txt`);
});
