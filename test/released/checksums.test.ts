import { createHash } from "node:crypto";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { PROJECT_ROOT } from "../support/project-root.js";

const FROZEN_FOLDERS = ["conformance/vectors", "test/released/v1"];

test("the codec's model, the vectors and the stored files are as they were released", () => {
  const paths = FROZEN_FOLDERS.flatMap((folder) =>
    readdirSync(join(PROJECT_ROOT, folder))
      .filter((name) => name !== "manifest.json")
      .map((name) => `${folder}/${name}`),
  );
  const lines = ["models/universal.model", ...paths].map(
    (path) =>
      `${createHash("sha1")
        .update(readFileSync(join(PROJECT_ROOT, path)))
        .digest("hex")}  ${path}`,
  );
  const released = readFileSync(join(import.meta.dirname, "checksums.txt"), "utf8");
  expect(lines.sort()).toEqual(released.trimEnd().split("\n").sort());
});
