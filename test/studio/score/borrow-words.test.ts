import { expect, it } from "vitest";
import { borrowWords } from "../../../studio/score/borrow-words.js";
import { scoreOf, worded } from "../sing/song/written-score.js";

/** What notes at the `taken` times get of words at the `given` ones. Each note lasts until the next, or for 0.5 s. */
function borrowed(text: string, given: number[], taken: number[]): string {
  const [giver, taker] = [given, taken].map((times, part) => {
    const words = part === 0 ? worded(text) : [];
    const timed = times.map((at, i) => ({
      ...words[i],
      startSeconds: at,
      endSeconds: Math.min(times[i + 1] ?? 99, at + 0.5),
    }));
    return scoreOf(timed).notes;
  });
  borrowWords(giver, taker);
  return taker.map((note) => note.syllables[0]?.text ?? "_").join(" ");
}

it("moves a syllable where the rhythms differ a little", () => {
  expect(borrowed("heav- en ring", [0, 0.45, 0.6], [0, 0.3, 0.6])).toBe("heav en ring");
});

it("takes no part of a word", () => {
  expect(borrowed("sing glo- ri- a now", [0, 0.5, 0.7, 0.8, 1], [0, 0.5, 1])).toBe("sing _ now");
});

it("gives an imitated phrase the words of its model", () => {
  expect(borrowed("and he shall reign", [0, 0.5, 0.75, 1], [4, 4.5, 4.75, 5])).toBe("and he shall reign");
  expect(borrowed("and he shall reign", [0, 0.5, 0.75, 1], [4, 4.25, 4.75, 5])).toBe("_ _ _ _");
});
