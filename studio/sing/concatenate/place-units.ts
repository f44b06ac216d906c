import { clamp } from "../../../src/dsp/scales.js";
import { isPause, isSonorant, isVowel, phoneKind } from "../../lyrics/phones.js";
import type { Catalogue } from "../inventory/catalogue.js";
import { type Instance, PAUSE_EDGE_SECONDS } from "../inventory/instance.js";
import { type Performance, USUAL_LEVEL_DB } from "../performance.js";
import { carriesOn, type Half } from "./select-units.js";

/** The way into and out of a vowel keeps its own pace, for up to this long and this share of the half. */
const TRANSITION_SECONDS = 0.1;
const TRANSITION_SHARE = 0.6;
/** One pass through a loop takes at least this long, or the vowel's own changes would be heard as a flutter. */
const MIN_SWEEP_SECONDS = 0.3;
/** How far each vowel is brought to the usual level. Speech keeps some of its stress. */
const NORMALISATION = { song: 1, speech: 0.5 };
const MAX_NORMALISATION_DB = 15;

/** Half of a phone, with its place in the output. */
export interface Piece extends Half {
  startSeconds: number;
  endSeconds: number;
  /** The span of its take that it uses. */
  fromSeconds: number;
  toSeconds: number;
  /** To bring it to the usual level, at its two ends. */
  gainsDb: [number, number];
  /** Whether it comes from elsewhere than the piece before. */
  isJoined: boolean;
}

/** Gives the halves their times and their levels. The middle of a pause has no piece. */
export function placeUnits(
  performance: Performance,
  halves: readonly Half[],
  catalogue: Catalogue,
  levelOf: (instance: Instance) => number | undefined,
): Piece[] {
  return halves.map((half, i): Piece => {
    const { instance, side } = half;
    const { phone, startSeconds, endSeconds } = performance.phones[i >> 1];
    const gainAt = (mark: number): number => {
      const knownDb = levelOf(instance);
      return (
        USUAL_LEVEL_DB +
        (knownDb === undefined ? normalisingDb(instance, mark, catalogue, performance.style) : -knownDb)
      );
    };
    const gainsDb: [number, number] = [gainAt(side), gainAt(side + 1)];
    const isJoined = i > 0 && !carriesOn(halves[i - 1], half);
    if (isPause(phone)) {
      const seconds = Math.min(PAUSE_EDGE_SECONDS, (endSeconds - startSeconds) / 2, instance.seconds);
      const [start, from] =
        side === 0 ? [startSeconds, instance.marks[0]] : [endSeconds - seconds, instance.marks[2] - seconds];
      return {
        ...half,
        startSeconds: start,
        endSeconds: start + seconds,
        fromSeconds: from,
        toSeconds: from + seconds,
        gainsDb,
        isJoined: isJoined || side === 1,
      };
    }
    const [first, second] = [halves[i - side], halves[i - side + 1]].map(
      ({ instance: { marks } }, j) => marks[j + 1] - marks[j],
    );
    const share = ((endSeconds - startSeconds) * second) / (first + second);
    // A stop grows in its closure. A slowed burst would be a fricative, and its vowel would seem early.
    const times = [
      startSeconds,
      endSeconds - (/stop/.test(phoneKind(phone)) ? Math.min(share, second) : share),
      endSeconds,
    ];
    return {
      ...half,
      startSeconds: times[side],
      endSeconds: times[side + 1],
      fromSeconds: instance.marks[side],
      toSeconds: instance.marks[side + 1],
      gainsDb,
      isJoined,
    };
  });
}

/**
 * Unit normalisation (Macon 1996, 4.2). A vowel is brought to the usual level, and a consonant goes with the vowels beside it.
 * Two phones agree at their boundary, so that a unit has no step within it.
 */
function normalisingDb(instance: Instance, mark: number, catalogue: Catalogue, style: Performance["style"]): number {
  const takeDb = catalogue.levelOf(instance.take);
  const near = mark === 1 ? (isVowel(instance.phone) ? [0] : [-1, 1]) : [0, mark - 1];
  const excesses = near.flatMap((way) => {
    const vowel = catalogue.beside(instance, way);
    return vowel && isVowel(vowel.phone) ? [vowel.levelDb - takeDb] : [];
  });
  const excessDb = excesses.reduce((sum, db) => sum + db / excesses.length, 0);
  return -takeDb - NORMALISATION[style] * clamp(excessDb, -MAX_NORMALISATION_DB, MAX_NORMALISATION_DB);
}

/** Where a piece reads its take at a time of the output, how slowly, and how far it is into its steady part, from 0 to 1. */
export function readPiece(
  piece: Piece,
  seconds: number,
): { sourceSeconds: number; stretch: number; steadiness: number } {
  const { startSeconds, endSeconds, fromSeconds, toSeconds, side, instance } = piece;
  const [wanted, given] = [endSeconds - startSeconds, toSeconds - fromSeconds];
  // Both are counted from the phone's edge.
  const time = clamp(side === 0 ? seconds - startSeconds : endSeconds - seconds, 0, wanted);
  const transition = Math.min(TRANSITION_SECONDS, TRANSITION_SHARE * Math.min(wanted, given));
  const steadiness = clamp((time - transition / 2) / TRANSITION_SECONDS, 0, 1);
  let depth = (time * given) / wanted;
  let stretch = wanted / given;
  if (isSonorant(instance.phone)) {
    // A long note loops its vowel (5.3.4). Going back and forth an odd number of times needs no join, and ends at the hold.
    const isGliding = side === 1 && given > 1.5 * (instance.marks[1] - instance.marks[0]);
    const edge = isGliding && wanted > given ? 0.9 * given : transition;
    const sweeps =
      1 + 2 * Math.max(0, Math.floor(((wanted - edge) / Math.max(MIN_SWEEP_SECONDS, given - edge) - 1) / 2));
    const phase = (sweeps * (time - edge)) / (wanted - edge);
    stretch = time < edge ? 1 : (wanted - edge) / (given - edge) / sweeps;
    depth = time < edge ? time : edge + (given - edge) * (1 - Math.abs((phase % 2) - 1));
  }
  return { sourceSeconds: side === 0 ? fromSeconds + depth : toSeconds - depth, stretch, steadiness };
}
