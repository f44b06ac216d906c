import { type LoadedTest, loadTests } from "../../conformance/runner/load-test.js";
import { VECTORS_FOLDER } from "../../conformance/runner/package-folder.js";
import { listTests } from "../../conformance/runner/test-list.js";

export const ALL_TESTS: LoadedTest[] = await loadTests(VECTORS_FOLDER, listTests(VECTORS_FOLDER));
/** Only there to catch a hang. */
export const TIMEOUT_SECONDS = 100;
