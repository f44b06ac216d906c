import { checkLimit, MAX_MEASURES } from "../limits.js";
import { child, children, toNumber, type XmlElement } from "./xml-tree.js";

/** What a measure says, in any part, about where the music goes. */
export interface Signs {
  startsRepeat: boolean;
  endsRepeat: boolean;
  /** Where the repeat sign says how often the passage is played. */
  times: number | undefined;
  /** The passes that play this measure, if it starts an ending. */
  ending: number[] | undefined;
  stopsEnding: boolean;
  /** The attributes of its sounds, such as `segno` and `dacapo`. */
  jumps: Map<string, string>;
}

/** One measure of the performance. */
export interface Visit {
  measure: number;
  /** Which time this is, from 1. */
  pass: number;
  /** The first measure of the repeated passage that it lies in, or else of the stretch between repeats. */
  passage: number;
}

const JUMPS = ["segno", "dalsegno", "dacapo", "coda", "tocoda", "fine"];
const MAX_ENDING_CHARACTERS = 100;

/** Takes the same measure of every part. */
export function readSigns(measures: readonly XmlElement[]): Signs {
  const items = measures.flatMap((measure) => measure.children);
  const bars = items.filter((item) => item.name === "barline");
  const marks = (name: string): XmlElement["attributes"][] =>
    bars.flatMap((bar) => children(bar, name)).map((mark) => mark.attributes);
  const backward = marks("repeat").find((repeat) => repeat.direction === "backward");
  const ending = marks("ending").find((mark) => mark.type === "start");
  const jumps = new Map<string, string>();
  for (const item of items) {
    const sound = item.name === "sound" ? item : child(item, "sound");
    for (const name of JUMPS) {
      const value = sound?.attributes[name];
      if (value !== undefined && value !== "no") jumps.set(name, value);
    }
  }
  return {
    startsRepeat: marks("repeat").some((repeat) => repeat.direction === "forward"),
    endsRepeat: backward !== undefined,
    times: toNumber(backward?.times),
    ending: ending?.number?.slice(0, MAX_ENDING_CHARACTERS).match(/\d+/g)?.map(Number),
    stopsEnding: marks("ending").some((mark) => mark.type !== "start"),
    jumps,
  };
}

/** A run of measures that is played `times` times, each with the endings of its pass. */
interface Passage {
  first: number;
  times: number;
  /** For each measure, the passes that play it, if not all. */
  endings: (number[] | undefined)[];
}

function findPassages(signs: readonly Signs[]): Passage[] {
  const passages: Passage[] = [];
  let ending: number[] | undefined;
  let isClosed = true;
  signs.forEach((sign, measure) => {
    if (!sign.ending && (isClosed || sign.startsRepeat)) [ending, isClosed] = [undefined, true];
    if (passages.length === 0 || (isClosed && !sign.ending)) passages.push({ first: measure, times: 1, endings: [] });
    const passage = passages[passages.length - 1];
    ending = sign.ending ?? ending;
    passage.endings.push(ending);
    // The repeat sign of an ending sends each of its passes back for one more.
    if (sign.endsRepeat) passage.times = Math.max(passage.times, sign.times ?? 2, ...(ending ?? []).map((n) => n + 1));
    isClosed = sign.endsRepeat || sign.stopsEnding;
  });
  return passages;
}

/** The measures in the order of performance. After a da capo or dal segno, repeats are not taken again. */
export function unrollRepeats(signs: readonly Signs[]): Visit[] {
  const passages = findPassages(signs);
  const visits: Visit[] = [];
  const counts = new Uint32Array(signs.length);
  const taken = new Set<number>();
  let stepCount = 0;
  const find = (name: string, label: string | undefined, from: number): number => {
    const named = signs.findIndex((sign, i) => i >= from && sign.jumps.get(name) === label);
    return named >= 0 ? named : signs.findIndex((sign, i) => i >= from && sign.jumps.has(name));
  };
  /** Plays from a measure to the next jump, and returns where that leads. */
  const playFrom = (start: number): number | undefined => {
    const hasJumped = taken.size > 0;
    for (const { first, times, endings } of passages) {
      if (first + endings.length <= start) continue;
      const lastPass = Math.max(times, ...endings.map((passes) => passes?.at(-1) ?? 1));
      const isReturn = counts[Math.max(first, start)] > 0;
      for (let pass = isReturn || times === 1 ? lastPass : 1; pass <= lastPass; pass++) {
        for (let measure = Math.max(first, start); measure < first + endings.length; measure++) {
          checkLimit(++stepCount, MAX_MEASURES, "measures with its repeats written out");
          // Endings with no repeat sign are for a da capo: the first now, the last on the return.
          const turn = times === 1 && !isReturn ? 1 : pass;
          if (endings[measure - first]?.includes(turn) === false) continue;
          visits.push({ measure, pass: Math.max(turn, ++counts[measure]), passage: first });
          const { jumps } = signs[measure];
          if (hasJumped && jumps.has("fine")) return undefined;
          if (taken.has(measure) || (pass < lastPass && !endings[measure - first])) continue;
          let target = -1;
          if (jumps.has("dacapo")) target = 0;
          else if (jumps.has("dalsegno")) target = find("segno", jumps.get("dalsegno"), 0);
          else if (hasJumped && jumps.has("tocoda")) target = find("coda", jumps.get("tocoda"), measure + 1);
          if (target < 0) continue;
          taken.add(measure);
          return target;
        }
      }
    }
    return undefined;
  };
  for (let start: number | undefined = 0; start !== undefined; ) start = playFrom(start);
  return visits;
}
