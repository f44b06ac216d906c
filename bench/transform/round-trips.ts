// Changes a sound, changes it back, and asks Zimtohrli what was lost.
import { type Clip, mean } from "../clips.js";
import { markdownTable, verdict } from "../doc-table.js";
import { accompanied, duet } from "./mixtures.js";
import { type Change, judge } from "./outside.js";
import { ENGINES, forEach, RIVALS } from "./systems.js";

const SYSTEMS = { ...RIVALS, ...ENGINES };
const MIXTURE_SECONDS = 5;

interface Trip {
  name: string;
  legs: Change[];
  target: string;
  isMet(scores: number[]): boolean;
}

const TRIPS: Trip[] = [
  { name: "No change", legs: [{}], target: "≥ 4.8", isMet: ([ours]) => ours >= 4.8 },
  {
    name: "Up 4 semitones and back",
    legs: [{ pitchSemitones: 4 }, { pitchSemitones: -4 }],
    target: "≥ 4.4, and above both peers",
    isMet: ([ours, rubberBand, praat]) => ours >= 4.4 && ours > Math.max(rubberBand, praat),
  },
  {
    name: "Stretched 1.5 times and back",
    legs: [{ stretch: 1.5 }, { stretch: 1 / 1.5 }],
    target: "≥ Rubber Band",
    isMet: ([ours, rubberBand]) => ours >= rubberBand,
  },
];

/** Each system's mean, to two decimals. */
async function scoresOf(clips: readonly Clip[], { legs }: Trip): Promise<string[]> {
  const scores = new Map<Clip, number>();
  return forEach(SYSTEMS, async (system) => {
    let copies = clips;
    for (const leg of legs) copies = await system(copies, leg);
    const isNew = (_: Clip, i: number): boolean => !scores.has(copies[i]);
    const fresh = copies.filter(isNew);
    const figures = fresh.length > 0 ? await judge("score", clips.filter(isNew), fresh) : [];
    for (const [i, figure] of figures.entries()) scores.set(fresh[i], figure);
    return mean(copies.map((copy) => scores.get(copy) as number)).toFixed(2);
  });
}

export async function soloTrips(clips: readonly Clip[]): Promise<string> {
  const rows = [["Zimtohrli", ...Object.keys(SYSTEMS), "Target"]];
  for (const trip of TRIPS) {
    const scores = await scoresOf(clips, trip);
    rows.push([trip.name, ...scores, verdict(trip.target, trip.isMet(scores.map(Number)))]);
  }
  return markdownTable(rows);
}

/** Of every six clips, one gets chords, and one a second singer. */
export async function mixedTrips(clips: readonly Clip[]): Promise<string> {
  const cuts = clips.map((clip) => ({ ...clip, samples: clip.samples.slice(0, MIXTURE_SECONDS * clip.sampleRate) }));
  const mixtures = cuts.flatMap((clip, i) => {
    if (i % 6 === 0) return [accompanied(clip, i + 1)];
    return i % 6 === 1 ? [duet(clip, cuts[(i + (cuts.length >> 1) + 2) % cuts.length])] : [];
  });
  const rows = [["Zimtohrli", ...Object.keys(SYSTEMS)]];
  for (const trip of TRIPS) rows.push([trip.name, ...(await scoresOf(mixtures, trip))]);
  return markdownTable(rows);
}
