// Lost packets, and late joins.
import { TICKS_PER_SECOND, UNVOICED } from "../../../src/clock.js";
import type { Random } from "../../../src/dsp/random.js";
import type { BlockPlan } from "../legal-packet.js";
import type { Made, Recipe } from "../recipe.js";
import { StreamWriter } from "../stream-writer.js";
import { PHRASE, wander } from "./frames.js";

const LONGEST_BRIDGE_TICKS = 192_000;
const BLOCKS: BlockPlan = { bandCount: (most) => Math.min(most, 14) };

/** Each is a gap in ticks, the `previous_period` after it, and the period of that packet. */
const BRIDGES = [
  [20_011, 2100, 2150], // Like the sound after.
  [15_007, 2200, 1300], // Like the sound before.
  [9001, 3000, 2000], // Like neither.
  [1, 2050, 2000],
  [12_345, UNVOICED, UNVOICED],
  [15, UNVOICED, 2500],
  [7000, UNVOICED, UNVOICED],
  [10_000, 1800, UNVOICED],
  [8000, 2300, 2300],
  [LONGEST_BRIDGE_TICKS, 2500, 2600],
];

function bridged(random: Random, hasBlocks: (packet: number) => boolean): Made {
  const blocks = (packet: number): BlockPlan | undefined => (hasBlocks(packet) ? BLOCKS : undefined);
  const writer = new StreamWriter(random).add([2000, 2020, 2040], { blocks: blocks(0) });
  for (const [i, [gapTicks, previousPeriod, period]] of BRIDGES.entries()) {
    const frames = [0, 1].map((span) => ({ period, span }));
    writer.add(frames, { gapTicks, previousPeriod, isKey: i === 6, blocks: blocks(i + 1) });
  }
  return writer.finish();
}

export const GAPS: Recipe[] = [
  {
    name: "160-short-gaps",
    section: "5.6",
    about: "Bridged gaps from one tick to 250 ms, that end in each of the three ways.",
    make: (random) => bridged(random, () => false),
  },
  {
    name: "161-short-gaps-with-blocks",
    section: "7.1",
    about: "Bridged gaps with blocks on both sides, only before, and only after.",
    make: (random) => bridged(random, (packet) => packet !== 2 && packet !== 8),
  },
  {
    name: "162-long-gaps",
    section: "5.6",
    about: "A short gap before the first packet; then gaps too long to bridge, after a note and after noise.",
    make: (random) =>
      new StreamWriter(random)
        .add([2400, 2450], { gapTicks: 5000, previousPeriod: 2300, isKey: false })
        .add([1500, UNVOICED], { gapTicks: LONGEST_BRIDGE_TICKS + 1, previousPeriod: 2400 })
        .add([2000, 2050], { gapTicks: 200_003, previousPeriod: 1900, isKey: true })
        .finish(),
  },
  {
    name: "163-long-gaps-with-blocks",
    section: "7.1",
    about: "A gap of 25 s, after which the clock and the seeds must still be right; then long gaps between blocks.",
    make(random) {
      const writer = new StreamWriter(random)
        .add([2000, 2050])
        .add([...PHRASE], { gapTicks: 25 * TICKS_PER_SECOND + 7, blocks: BLOCKS })
        .add([2400, 2450], { gapTicks: LONGEST_BRIDGE_TICKS + 1, previousPeriod: 2300, blocks: BLOCKS })
        .add([1700, 1750], { gapTicks: 195_000, previousPeriod: 1650, blocks: BLOCKS });
      return { ...writer.finish(), excerptSeconds: 0.7 };
    },
  },
  {
    name: "164-late-join",
    section: "5.5",
    about: "It starts in a note, with no key packet until later; then follows_gap comes with no hole.",
    make: (random) =>
      new StreamWriter(random)
        .add(wander(random, 4, 2200), { gapTicks: 0, previousPeriod: 2100, isKey: false })
        .add(wander(random, 4, 2200), { isKey: true })
        .add(wander(random, 3, 2200), { gapTicks: 0 })
        .add(wander(random, 3, 2200), { gapTicks: 0, previousPeriod: 2050 })
        .add(wander(random, 3, 2200), { gapTicks: 0, previousPeriod: UNVOICED, blocks: BLOCKS })
        .add(wander(random, 3, 1500), { gapTicks: 0, previousPeriod: 1400, blocks: BLOCKS })
        .finish(),
  },
  {
    name: "165-first-tick-gap",
    section: "5.6",
    about: "The first packet starts at tick 1, and has blocks.",
    make: (random) =>
      new StreamWriter(random)
        .add(wander(random, 6, 2200), { gapTicks: 1, previousPeriod: 2100, isKey: false, blocks: BLOCKS })
        .finish(),
  },
];
