import { spawnSync } from "node:child_process";
import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { expect, test } from "vitest";
import { PROJECT_ROOT } from "../support/project-root.js";
import { temporaryFolder } from "../support/temporary-folder.js";

const BUF = createRequire(import.meta.url).resolve("@bufbuild/buf/bin/buf");
const RELEASED = join(import.meta.dirname, "snapshots", "proto.binpb");
const SCHEMAS = join(PROJECT_ROOT, "proto");

function breaking(schemas: string, against: string) {
  const env = { ...process.env, BUF_CACHE_DIR: temporaryFolder() };
  return spawnSync(process.execPath, [BUF, "breaking", schemas, "--against", against], { encoding: "utf8", env });
}

test("the schemas break nothing that was released", () => {
  expect(breaking(SCHEMAS, RELEASED)).toMatchObject({ status: 0, stdout: "" });
});

test("the snapshot has all that the schemas have, so that it guards new fields too", () => {
  expect(breaking(RELEASED, SCHEMAS)).toMatchObject({ status: 0, stdout: "" });
});

test("a field that changes its type is a break", () => {
  const changed = temporaryFolder();
  cpSync(SCHEMAS, changed, { recursive: true });
  const path = join(changed, "stream.proto");
  writeFileSync(path, readFileSync(path, "utf8").replace("sint32 period", "int32 period"));
  expect(breaking(changed, RELEASED)).toMatchObject({ status: 100, stdout: expect.stringContaining('"period"') });
});
