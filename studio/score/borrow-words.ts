import type { ScoreNote } from "./score.js";
import { nearestIndex, ON_NOTE_SECONDS } from "./syllables.js";

/** Where two parts differ in rhythm, a syllable may move this far. */
const REACH_SECONDS = 0.5;
const REST_SECONDS = 0.1;
/** Two phrases have one rhythm if each step of one is within this share of the other's. */
const RHYTHM_TOLERANCE = 0.1;
/** Short phrases match by chance, so a model may be only this far off for each of its notes. */
const SECONDS_PER_NOTE = 4;
const MIN_IMITATED_NOTES = 4;
/** The phrases that are tried on either side. */
const NEAR_PHRASES = 50;
/** A longer word is a line whose ends of words are not marked. */
const MAX_WORD_NOTES = 12;

const isWorded = (note: ScoreNote): boolean => note.syllables.length > 0;
const endsWord = (note: ScoreNote): boolean => note.syllables.at(-1)?.endsWord === true;

/** Gives a part with no words those of another: where they sing together, and where it imitates the other's rhythm. */
export function borrowWords(giver: readonly ScoreNote[], taker: readonly ScoreNote[]): void {
  borrowTogether(giver.filter(isWorded), taker);
  const models = phrasesOf(giver).filter((phrase) => isWorded(phrase[0]));
  const heads = models.map(([head]) => head);
  for (const phrase of phrasesOf(taker)) {
    if (phrase.length < MIN_IMITATED_NOTES || models.length === 0) continue;
    const at = nearestIndex(heads, phrase[0].startSeconds);
    const distance = ([head]: ScoreNote[]): number => Math.abs(head.startSeconds - phrase[0].startSeconds);
    if (distance(models[at]) <= ON_NOTE_SECONDS && isWorded(phrase[0])) continue;
    const [model] = models
      .slice(Math.max(0, at - NEAR_PHRASES), at + NEAR_PHRASES)
      .filter((each) => distance(each) <= SECONDS_PER_NOTE * phrase.length && haveOneRhythm(each, phrase))
      .sort((a, b) => distance(a) - distance(b));
    if (model && model.filter(isWorded).length > phrase.filter(isWorded).length)
      for (const [i, note] of phrase.entries()) copyWords(model[i], note);
  }
}

/** A word is taken whole or not at all. */
function borrowTogether(worded: readonly ScoreNote[], taker: readonly ScoreNote[]): void {
  const apart = (note: ScoreNote, at: number): number => Math.abs(taker[at].startSeconds - note.startSeconds);
  const owners = new Map<number, ScoreNote>();
  for (const note of worded) {
    const at = nearestIndex(taker, note.startSeconds);
    if (apart(note, at) <= ON_NOTE_SECONDS) owners.set(at, note);
  }
  let last = -1;
  for (const word of splitAfter(worded, endsWord).flatMap((each) =>
    each.length > MAX_WORD_NOTES ? each.map((note) => [note]) : [each],
  )) {
    let at = last;
    const places = word.map((note) => {
      at = Math.max(at + 1, nearestIndex(taker, note.startSeconds));
      if (owners.has(at) && owners.get(at) !== note && at - 1 > last && !owners.has(at - 1)) return at - 1;
      return at;
    });
    const fits = word.every((note, i) => {
      const place = places[i];
      if (place >= taker.length || place <= (places[i - 1] ?? last) || apart(note, place) > REACH_SECONDS) return false;
      const isBroken = i > 0 && restBetween(taker[place - 1], taker[place]) && apart(note, place) > ON_NOTE_SECONDS;
      return !isBroken && word.includes(owners.get(place) ?? note);
    });
    if (!fits) continue;
    for (const [i, note] of word.entries()) copyWords(note, taker[places[i]]);
    last = places[places.length - 1];
  }
}

function copyWords(from: ScoreNote, to: ScoreNote): void {
  to.syllables = from.syllables.map((syllable) => ({ ...syllable }));
}

function restBetween(note: ScoreNote, next: ScoreNote | undefined): boolean {
  return next !== undefined && next.startSeconds - note.endSeconds > REST_SECONDS;
}

function phrasesOf(notes: readonly ScoreNote[]): ScoreNote[][] {
  return splitAfter(notes, (note, i) => restBetween(note, notes[i + 1]));
}

function splitAfter(notes: readonly ScoreNote[], isLast: (note: ScoreNote, i: number) => boolean): ScoreNote[][] {
  const groups: ScoreNote[][] = [[]];
  for (const [i, note] of notes.entries()) {
    groups[groups.length - 1].push(note);
    if (isLast(note, i)) groups.push([]);
  }
  return groups.filter((group) => group.length > 0);
}

function haveOneRhythm(a: readonly ScoreNote[], b: readonly ScoreNote[]): boolean {
  const step = (notes: readonly ScoreNote[], i: number): number => notes[i].startSeconds - notes[i - 1].startSeconds;
  return (
    a.length === b.length && a.every((_, i) => i === 0 || Math.abs(step(a, i) / step(b, i) - 1) <= RHYTHM_TOLERANCE)
  );
}
