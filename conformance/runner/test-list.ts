import { readFileSync } from "node:fs";
import { join } from "node:path";
import { attemptOnFile, FileError } from "../../apps/files/file-error.js";
import { FORMAT_VERSION } from "../../src/bitstream/message.js";
import { MelismaError } from "../../src/error.js";
import { LEVELS, type Level } from "./levels.js";
import { ERROR_STATUSES, type Manifest, type Vector } from "./manifest.js";

/** One vector at one level. */
export interface Test {
  /** Such as `parsing/012-every-state`. */
  name: string;
  level: Level;
  vector: Vector;
}

/** Every test of the vectors in `folder`, level by level. */
export function listTests(folder: string): Test[] {
  const path = join(folder, "manifest.json");
  const manifest = readJson(path) as Partial<Manifest> | null;
  const vectors = manifest?.vectors;
  if (!Array.isArray(vectors) || vectors.length === 0) throw new FileError(path, "damaged", "lists no vectors");
  if (manifest?.formatVersion !== FORMAT_VERSION) {
    throw new FileError(path, "unknown-version", `is not for version ${FORMAT_VERSION} of the format`);
  }
  for (const [i, vector] of vectors.entries()) {
    const fault = faultOf(vector ?? {}, vectors.slice(0, i));
    if (fault) throw new FileError(path, "damaged", `vector ${vector?.name ?? i} ${fault}`);
  }
  return LEVELS.flatMap((level) =>
    vectors
      .filter((vector) => levelsOf(vector).includes(level))
      .map((vector) => ({ name: `${level}/${vector.name}`, level, vector })),
  );
}

export function readJson(path: string): unknown {
  const text = attemptOnFile(path, "read", () => readFileSync(path, "utf8"));
  try {
    return JSON.parse(text);
  } catch (cause) {
    throw new FileError(path, "damaged", "is not valid JSON", { cause });
  }
}

function levelsOf({ script, error, frames }: Vector): Level[] {
  if (script) return ["streaming"];
  if (error) return ["robustness"];
  return frames ? ["parsing", "synthesis"] : ["synthesis"];
}

function faultOf(vector: Partial<Vector>, earlier: Vector[]): string | undefined {
  const { name, section, about, stream, script, voice, frames, audio, error } = vector;
  const isText = (value: unknown): boolean => typeof value === "string";
  if (![name, section, about].every(isText)) return "needs a name, a section and a word on what it is about";
  if (earlier.some((other) => other.name === name)) return "comes twice";
  if (!stream === !script) return "needs either a stream or a script";
  if (!audio === !error) return "needs either audio or an error";
  if (![stream, script, voice, frames].every((path) => isText(path ?? ""))) return "has a path that is not text";
  if (error && !Object.hasOwn(ERROR_STATUSES, error)) return "has an unknown class of error";
  const isCount = (value: number): boolean => Number.isInteger(value) && value >= 0;
  const isWhole = !audio || (isText(audio.file) && isCount(audio.firstSample) && isCount(audio.sampleCount));
  return isWhole ? undefined : "needs a file, a firstSample and a sampleCount for its audio";
}

/**
 * The tests that any pattern names, in their order. A pattern is a vector's name or number, perhaps after a level and
 * a slash; `*` stands for any text. One that names nothing is an error, which starts with `source`.
 */
export function matchTests(tests: readonly Test[], patterns: readonly string[], source: string): Test[] {
  const matched = new Set<Test>();
  for (const pattern of patterns) {
    const literals = pattern.split(/\*+/).map((literal) => literal.replace(/\W/g, "\\$&"));
    const expression = new RegExp(`^${literals.join(".*")}$`);
    const named = tests.filter(({ level, vector: { name } }) =>
      [name, name.split("-")[0]].some((form) => expression.test(pattern.includes("/") ? `${level}/${form}` : form)),
    );
    if (named.length === 0) throw new MelismaError("invalid-argument", `${source}: no test is named "${pattern}"`);
    for (const test of named) matched.add(test);
  }
  return tests.filter((test) => matched.has(test));
}

/** The tests that a file names: a pattern to a line, with comments after `#`. */
export function readTestList(tests: readonly Test[], path: string): Test[] {
  const lines = attemptOnFile(path, "read", () => readFileSync(path, "utf8")).split("\n");
  return matchTests(tests, lines.map((line) => line.split("#")[0].trim()).filter(Boolean), path);
}
