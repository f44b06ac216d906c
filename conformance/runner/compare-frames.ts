import type { Failure, Place } from "./failure.js";
import type { ParsedStream } from "./parsed-stream.js";

type Field = [name: string, section: string, compare: Comparison];
type Comparison = (expected: unknown, actual: unknown, place: Place, section: string) => Failure | undefined;

const JSON_NUMBER = /^-?\d+(\.\d+)?(e[+-]?\d+)?$/i;
const MAX_QUOTED_LENGTH = 60;

// Fields are in the order in which they are parsed, so that the first to differ is the cause of the rest.
const FRAME: Field[] = [
  ["step", "4.5", number],
  ["state", "4.5", number],
  ["span", "4.5", number],
  ["period", "4.6", number],
  ["gain", "4.6", number],
  ["weights", "4.7", weights],
];
const BLOCK: Field[] = [
  ["frameCount", "4.8", number],
  ["resolutions", "4.9", listOf("index", number)],
  ["weights", "4.9", weights],
];
const PACKET: Field[] = [
  ["startTicks", "2.5", number],
  ["isKey", "4.4", flag],
  ["previousPeriod", "4.4", number],
  ["weightLimit", "4.4", number],
  ["frames", "4.4", listOf("frame", messageOf(FRAME))],
  ["endTicks", "4.3", number],
  ["blocks", "4.8", listOf("block", messageOf(BLOCK))],
];
const STREAM: Field[] = [
  ["sampleRate", "2.3", number],
  ["tags", "2.4", tags],
  ["packets", "2.5", listOf("packet", messageOf(PACKET))],
  ["sampleCount", "2.6", number],
];

/** The first difference between a decoder's JSON and the expected frames, under protobuf's mapping to JSON. */
export function compareFrames(expected: ParsedStream, output: Uint8Array): Failure | undefined {
  let actual: unknown;
  try {
    actual = JSON.parse(new TextDecoder("utf-8", { fatal: true }).decode(output));
  } catch (error) {
    return {
      message: output.length === 0 ? "it wrote nothing" : `its output is not JSON: ${(error as Error).message}`,
    };
  }
  if (!isObject(actual)) return { message: `its output is not one JSON object, but ${quote(actual)}` };
  return messageOf(STREAM)(expected, actual, {}, "");
}

function messageOf(fields: Field[]): Comparison {
  return (expected, actual, place, outerSection) => {
    if (!isObject(actual)) return differ("an object", quote(actual), place, outerSection);
    return firstOf(fields, ([field, section, compare]) =>
      compare((expected as Record<string, unknown>)[field], actual[field], { ...place, field }, section),
    );
  };
}

function listOf(counter: "packet" | "frame" | "block" | "index", compare: Comparison): Comparison {
  return (expected, actual, place, section) => {
    const [wanted, given] = [(expected ?? []) as unknown[], actual ?? []];
    if (!Array.isArray(given)) return differ("a list", quote(given), place, section);
    const failure = firstOf(wanted.slice(0, given.length).entries(), ([i, item]) =>
      compare(item, given[i], { ...place, [counter]: i }, section),
    );
    if (failure || given.length === wanted.length) return failure;
    return differ(`a list of ${wanted.length}`, actual ? `a list of ${given.length}` : quote(actual), place, section);
  };
}

function weights(expected: unknown, actual: unknown, place: Place, section: string): Failure | undefined {
  const [wanted, given] = [(expected ?? []) as unknown[], actual ?? []];
  if (!Array.isArray(given)) return differ("a list", quote(given), place, section);
  const longer = given.length > wanted.length ? given : wanted;
  return firstOf(longer.keys(), (index) => number(wanted[index], given[index], { ...place, index }, section));
}

function number(expected: unknown, actual: unknown, place: Place, section: string): Failure | undefined {
  const read = (value: unknown): unknown =>
    typeof value === "string" && JSON_NUMBER.test(value) ? Number(value) : (value ?? 0);
  return read(expected) === read(actual) ? undefined : differ(quote(read(expected)), quote(actual), place, section);
}

function flag(expected: unknown, actual: unknown, place: Place, section: string): Failure | undefined {
  const wanted = expected ?? false;
  return wanted === (actual ?? false) ? undefined : differ(quote(wanted), quote(actual), place, section);
}

function tags(expected: unknown, actual: unknown, place: Place, section: string): Failure | undefined {
  if (!isObject(actual ?? {})) return differ("an object", quote(actual), place, section);
  const [wanted, given] = [expected, actual].map((map) => new Map(Object.entries(map ?? {})));
  return firstOf([...wanted.keys(), ...given.keys()], (key) =>
    wanted.get(key) === given.get(key)
      ? undefined
      : differ(quote(wanted.get(key)), quote(given.get(key)), { field: `tags[${quote(key)}]` }, section),
  );
}

function differ(expected: string, actual: string, place: Place, section: string): Failure {
  const within = (["packet", "frame", "block"] as const).filter((part) => place[part] !== undefined);
  const field = `${place.field}${place.index === undefined ? "" : `[${place.index}]`}`;
  const where = [...within.map((part) => `${part} ${place[part]}`), field].join(", ");
  return { message: `${where}: expected ${expected}, got ${actual}`, section, place, expected, actual };
}

function firstOf<Item>(items: Iterable<Item>, judge: (item: Item) => Failure | undefined): Failure | undefined {
  for (const item of items) {
    const failure = judge(item);
    if (failure) return failure;
  }
  return undefined;
}

function quote(value: unknown): string {
  if (value === undefined) return "nothing";
  if (typeof value === "object" && value !== null) return Array.isArray(value) ? "a list" : "an object";
  const text = JSON.stringify(value);
  return text.length > MAX_QUOTED_LENGTH ? `${text.slice(0, MAX_QUOTED_LENGTH)}…` : text;
}

function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}
