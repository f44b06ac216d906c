import { readFileSync } from "node:fs";
import { join } from "node:path";
import type { Range } from "istanbul-lib-coverage";
import { CODEC_RATE_HZ } from "../../src/clock.js";
import type { Manifest } from "../runner/manifest.js";
import { exercise } from "./exercise.js";
import { instrumentedDecoder, type MeasuredFile } from "./instrumented-decoder.js";

const QUOTE_LENGTH = 48;

export interface Coverage {
  branchCount: number;
  reachedBranchCount: number;
  /** Each place that never ran, as its file and the start of its code. What lies within another is left out. */
  unreached: string[];
}

/** Runs the folder's file vectors through our decoder. */
export async function measureCoverage(folder: string): Promise<Coverage> {
  const { library, files } = await instrumentedDecoder();
  const read = (file: string): Buffer => readFileSync(join(folder, file));
  const { vectors }: Manifest = JSON.parse(read("manifest.json").toString());
  for (const { stream, voice, audio } of vectors) {
    if (!stream) continue;
    const seconds = audio && audio.sampleCount / CODEC_RATE_HZ;
    await exercise(library, { stream: read(stream), voice: voice ? read(voice) : undefined, seconds });
  }
  const counts = files.flatMap(({ coverage, isBundled }) =>
    Object.entries(coverage.b).flatMap(([id, arms]) => (isBundled("b", id) ? arms : [])),
  );
  return {
    branchCount: counts.length,
    reachedBranchCount: counts.filter((count) => count > 0).length,
    unreached: files.flatMap(unreachedIn).sort(),
  };
}

/** Functions and statements count too: istanbul takes no `catch` for a branch. */
function unreachedIn({ path, source, coverage, isBundled }: MeasuredFile): string[] {
  const lineStarts = [0, ...Array.from(source.matchAll(/\n/g), ({ index }) => index + 1)];
  const offsets = ({ start, end }: Range): number[] =>
    [start, end].map(({ line, column }) => lineStarts[line - 1] + column);
  const quote = (start: number, end: number): string =>
    source.slice(start, end).split("\n")[0].slice(0, QUOTE_LENGTH).trim();
  const statements = Object.entries(coverage.statementMap).map(([id, range]) => ({ id, span: offsets(range) }));
  /** The end of the statements from here on that never ran, within the same function. */
  const unreachedUntil = (from: number): number => {
    const ends = Object.values(coverage.fnMap).map(({ loc }) => offsets(loc));
    const limit = Math.min(...ends.flatMap(([start, end]) => (start < from && from < end ? end : [])));
    const rest = statements.filter(({ span: [start] }) => start >= from && start < limit);
    return Number.isFinite(limit) && rest.every(({ id }) => coverage.s[id] === 0) ? limit : from + 1;
  };
  const places: { start: number; end: number; text: string }[] = [];
  for (const [id, { decl, loc }] of Object.entries(coverage.fnMap)) {
    const [[start], [bodyStart, end]] = [offsets(decl), offsets(loc)];
    if (coverage.f[id] === 0 && isBundled("f", id)) places.push({ start, end, text: quote(start, bodyStart) });
  }
  for (const [id, { type, loc, locations }] of Object.entries(coverage.branchMap)) {
    for (const [arm, count] of coverage.b[id].entries()) {
      // The arm of an `if` that has code is found among the statements.
      if (count > 0 || !isBundled("b", id) || (type === "if" && (arm === 0 || locations[arm].start.line))) continue;
      const [wholeStart, wholeEnd] = offsets(loc);
      const whole = quote(wholeStart, wholeEnd);
      const [start, end] = type === "if" ? [wholeEnd, unreachedUntil(wholeEnd)] : offsets(locations[arm]);
      places.push({ start, end, text: `${type === "if" ? "else" : quote(start, end)} in ${whole}` });
    }
  }
  for (const { id, span } of statements) {
    const [start, end] = span;
    if (coverage.s[id] === 0 && isBundled("s", id)) places.push({ start, end, text: quote(start, end) });
  }
  const isWithin = (inner: (typeof places)[0]): boolean =>
    places.some(({ start, end }) => start <= inner.start && inner.end <= end && end - start > inner.end - inner.start);
  return places.filter((place) => !isWithin(place)).map(({ text }) => `${path}: ${text}`);
}
