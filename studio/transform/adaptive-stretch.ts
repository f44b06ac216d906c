import { clamp } from "../../src/dsp/scales.js";
import { SteadinessMeter } from "./steadiness.js";
import { STEP_SECONDS, type Step } from "./timeline.js";

/** A block ends where a vowel starts, which is where the beat is heard. A shorter one has too little vowel to give. */
const MIN_BLOCK_STEPS = 0.15 / STEP_SECONDS;
/** With no such start in sight, half of this is settled, and the rest is kept to make up for the next consonant. */
const MAX_BLOCK_STEPS = 1 / STEP_SECONDS;
const VOWEL_STEADINESS = 0.5;
/** Even a consonant gives a little, so that a block of nothing else can still reach its length. */
const LEAST_GIVE = 0.05;
/** No step passes what was asked by more than this factor. */
const MAX_EXCESS = 2;
/** Bounds on the logarithm of the factor that is solved for, wide enough for `LEAST_GIVE`; and halvings to full precision. */
const SEARCH_REACH = 100;
const SEARCH_ROUNDS = 56;

interface Measured {
  step: Step;
  /** From `LEAST_GIVE` to 1. */
  give: number;
}

/**
 * Moves stretching from consonants to vowels and rests (Quatieri and McAulay 1986, 3.3). Their rule meets the length
 * only on average; here each block of steps lasts just as long as was asked.
 */
export class AdaptiveStretch {
  readonly #meter: SteadinessMeter;
  readonly #block: Measured[] = [];
  #wasVowel = false;

  constructor(sampleRate: number) {
    this.#meter = new SteadinessMeter(sampleRate);
  }

  /** Takes the source's next samples, ahead of their steps. */
  write(samples: Float32Array): void {
    this.#meter.write(samples);
  }

  /** Takes the next step, and returns those that are settled. */
  push(step: Step): Step[] {
    const steadiness = this.#meter.measure(step.pitchHz > 0);
    const isVowel = step.pitchHz > 0 && steadiness >= VOWEL_STEADINESS;
    const { length } = this.#block;
    const isOnset = isVowel && !this.#wasVowel && length >= MIN_BLOCK_STEPS;
    this.#wasVowel = isVowel;
    this.#block.push({ step, give: Math.max(LEAST_GIVE, steadiness) });
    if (isOnset) return share(this.#block.splice(0, length));
    return length >= MAX_BLOCK_STEPS ? share(this.#block.splice(0, length >> 1)) : [];
  }

  end(): Step[] {
    // The source ends within the last two steps, so they cannot make up for others.
    const closing = this.#block.splice(-2).map(({ step }) => step);
    return [...share(this.#block.splice(0)), ...closing];
  }
}

/** Gives each step (asked × x) ^ give, with the one x at which they add up to what was asked. */
function share(block: Measured[]): Step[] {
  const stretchOf = ({ step: { stretch }, give }: Measured, logX: number): number =>
    clamp(
      Math.exp(give * (Math.log(stretch) + logX)),
      stretch < 1 ? stretch / MAX_EXCESS : 1,
      stretch > 1 ? stretch * MAX_EXCESS : 1,
    );
  let [low, high] = [-SEARCH_REACH, SEARCH_REACH];
  for (let round = 0; round < SEARCH_ROUNDS; round++) {
    const middle = (low + high) / 2;
    if (block.reduce((excess, each) => excess + stretchOf(each, middle) - each.step.stretch, 0) > 0) high = middle;
    else low = middle;
  }
  return block.map((each) => ({ ...each.step, stretch: stretchOf(each, low) }));
}
