import { readFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { type Coverage, measureCoverage } from "../../conformance/coverage/measure.js";
import { UNREACHED } from "../../conformance/coverage/unreached.js";
import { PROJECT_ROOT } from "../support/project-root.js";

let coverage: Coverage;
beforeAll(async () => {
  coverage = await measureCoverage(join(PROJECT_ROOT, "conformance/vectors"));
});

test("the vectors reach all of the decoder but the listed places, and none of those", () => {
  expect(coverage.unreached).toEqual(Object.values(UNREACHED).flat().sort());
});

test("the docs give the number of branches that are reached", () => {
  const docs = readFileSync(join(PROJECT_ROOT, "docs/vectors.md"), "utf8");
  const stated = docs.match(/\d+ of the \d+ branches/)?.[0];
  expect(stated).toBe(`${coverage.reachedBranchCount} of the ${coverage.branchCount} branches`);
});
