import { isPause, isVowel, type Phone, phoneKind } from "../../lyrics/phones.js";
import type { Word } from "../../lyrics/word.js";
import type { Arc, Graph } from "./best-path.js";
import type { PhoneModel } from "./phone-model.js";
import { firstState, STATES_PER_SOUND, soundOf } from "./sounds.js";

/** A phone at its place in the lyrics. Its states are the nodes from `STATES_PER_SOUND` times its index. */
export interface Slot {
  phone: Phone;
  /** Absent for a pause. */
  word?: number;
}

export interface PhoneGraph extends Graph {
  slots: Slot[];
}

/** The cost of a pause, in nats: at punctuation or a line's end; between words; and where the lyrics rule one out. */
const PAUSE_COSTS = { marked: 1, plain: 6, unlikely: 25 };
const VARIANT_COST = 1;
/** Whatever the training speech says, the middle of a sung vowel or a pause lasts about this long. */
const HELD_FRAMES = 30;
/** A state that training saw for only one frame at a time may still last two. */
const MIN_MEAN_FRAMES = 1.3;

function canBeHeld(phone: Phone): boolean {
  return isVowel(phone) || isPause(phone) || phone === "N";
}

/** Of the pause that may follow each word; undefined where the lyrics have one already. */
function pauseCosts(words: readonly Word[]): (number | undefined)[] {
  const arePauses = words.map(({ phones }) => isPause(phones[0]));
  const pausesAreGiven = arePauses.slice(arePauses.indexOf(false), arePauses.lastIndexOf(false)).includes(true);
  return words.map(({ phones, after }, i) => {
    if (arePauses[i] || arePauses[i + 1]) return undefined;
    if (i === words.length - 1) return 0;
    if (after !== "" && after !== " ") return PAUSE_COSTS.marked;
    const next = words[i + 1].phones[0];
    const opensSyllable = after === "" && !canBeHeld(phones[phones.length - 1]) && isVowel(next);
    return pausesAreGiven || opensSyllable || phoneKind(phones[0]) === "closure"
      ? PAUSE_COSTS.unlikely
      : PAUSE_COSTS.plain;
  });
}

/** Every way to sing the words in order: with any of their pronunciations, and with or without a pause between two. */
export function phoneGraph(words: readonly Word[], model: PhoneModel): PhoneGraph {
  const graph: PhoneGraph = { slots: [], states: [], stayCosts: [], arrivals: [], exits: [] };

  /** Chains phones on to the arcs `from`, and returns the arc that leaves them. */
  const chain = (from: Arc[], cost: number, phones: readonly Phone[], word?: number): Arc => {
    const before = word === undefined ? undefined : words[word - 1]?.phones.at(-1);
    const next = word === undefined ? undefined : words[word + 1]?.phones[0];
    let arcs = from.map((arc) => ({ node: arc.node, cost: arc.cost + cost }));
    phones.forEach((phone, i) => {
      graph.slots.push({ phone, word: isPause(phone) ? undefined : word });
      // Within a word, its own phones say which r it has.
      const isAlone = phones.length === 1;
      const first = firstState(soundOf(isAlone ? before : phones[i - 1], phone, isAlone ? next : phones[i + 1]));
      for (let part = 0; part < STATES_PER_SOUND; part++) {
        const frames =
          part === 1 && canBeHeld(phone) ? HELD_FRAMES : Math.max(MIN_MEAN_FRAMES, model[first + part].meanFrames);
        graph.stayCosts.push(-Math.log(1 - 1 / frames));
        graph.arrivals.push(arcs);
        arcs = [{ node: graph.states.push(first + part) - 1, cost: Math.log(frames) }];
      }
    });
    return arcs[0];
  };

  let ends: Arc[] = [{ node: -1, cost: 0 }];
  if (!isPause(words[0].phones[0])) ends.push(chain(ends, 0, ["pau"]));
  pauseCosts(words).forEach((pauseCost, word) => {
    const { phones, variants } = words[word];
    ends = [phones, ...variants].map((choice, i) => chain(ends, i === 0 ? 0 : VARIANT_COST, choice, word));
    if (pauseCost !== undefined) ends.push(chain(ends, pauseCost, ["pau"]));
  });
  graph.exits = ends;
  return graph;
}
