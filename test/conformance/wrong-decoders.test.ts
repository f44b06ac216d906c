import { describe, expect, test } from "vitest";
import type { Failure } from "../../conformance/runner/failure.js";
import { judge } from "../../conformance/runner/judge.js";
import { ALL_TESTS, TIMEOUT_SECONDS } from "./all-tests.js";
import { patchedDecoder, WITHOUT_SIMD } from "./patched-decoder.js";
import { WRONG_DECODERS, type WrongDecoder } from "./wrong-decoders.js";

/** A crash or a time-out would only show that the patch is broken. */
const USUAL = {
  parsing: /^packet \d+, .*: expected|got the error/,
  synthesis: /^run \d+, sample \d+/,
  robustness: /^expected the error/,
  streaming: /^(run \d+|length|expected|it wrote over)/,
};

/** The vectors about the broken rule go first, to save time. */
async function firstFailure({ section, level, patch }: WrongDecoder): Promise<Failure | undefined> {
  const decoder = await patchedDecoder([WITHOUT_SIMD, patch]);
  const nearness = (other: string): number => Number(other === section) + Number(other[0] === section[0]);
  const tests = ALL_TESTS.filter((test) => test.level === level);
  for (const test of tests.sort((a, b) => nearness(b.vector.section) - nearness(a.vector.section))) {
    const { failure } = await judge(test, decoder, TIMEOUT_SECONDS);
    if (failure) return failure;
  }
  return undefined;
}

// tolerance.test.ts is the control: without its fault, each of these passes every test.
describe("the kit catches", () => {
  test.each(WRONG_DECODERS.map((wrong) => [wrong.section, wrong.fault, wrong] as const))(
    "%s: %s",
    async (_, __, wrong) => {
      const failure = await firstFailure(wrong);
      expect(failure?.message ?? "it passed every test").toMatch(wrong.says ?? USUAL[wrong.level]);
      expect(failure?.hasCrashed).toBeFalsy();
    },
  );
});

test("a patch that no longer applies is an error", async () => {
  await expect(patchedDecoder([["src/clock.ts", "no such text", ""]])).rejects.toThrow("no longer applies");
});
