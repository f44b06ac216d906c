import { clamp } from "../../../src/dsp/scales.js";
import { STEP_SECONDS } from "../timeline.js";
import type { Contour, Turn } from "./contour.js";
import { type Excursion, excursionAt } from "./swings.js";

/** A turn's excursion dies away by the next turn, or within this long. */
const REACH_STEPS = 0.25 / STEP_SECONDS;
/** Turns are remembered this long, to prove and to even the vibrato that follows them. */
const MEMORY_STEPS = 2 / STEP_SECONDS;
/** A phrase that starts or ends within a swing does so in vibrato. From this many depths off the centre, it is all a scoop or a fall. */
const SCOOP_DEPTHS = 3;
const NO_EXCURSION: Excursion = { cents: 0, evenCents: 0, evenShiftSteps: 0, endsPlainSwing: false };

export interface VibratoChange {
  /** Multiplies the depth. */
  depth: number;
  /** From 0 to 1: how far the cycles' depths and lengths are evened. */
  regularity: number;
}

/** A turn as it is sung, or as it is wanted. */
interface Knot {
  turn: Turn;
  step: number;
  cents: number;
  /** How far the swing that leads here is replaced by half a cosine. */
  cosineShare: number;
}

/** Parts one phrase's pitch into a centre line and a vibrato, and draws the vibrato that is wanted. */
export class Phrase {
  readonly contour: Contour;
  readonly #change: VibratoChange;
  readonly #onVibrato: (turn: Turn, excursion: Excursion) => void;
  readonly #sung: Knot[] = [];
  readonly #wanted: Knot[] = [];
  #settledStep = Number.NEGATIVE_INFINITY;

  constructor(contour: Contour, change: VibratoChange, onVibrato: (turn: Turn, excursion: Excursion) => void) {
    this.contour = contour;
    this.#change = change;
    this.#onVibrato = onVibrato;
  }

  /** The cents to add to a step. Steps are asked for in order. Before and after the phrase, its ends hold. */
  correctionAt(step: number): number {
    this.#settle(step + REACH_STEPS);
    this.contour.release(step - MEMORY_STEPS);
    return this.#change.depth * this.#vibratoAt(this.#wanted, step) - this.#vibratoAt(this.#sung, step);
  }

  /** Each turn is judged once, before it has any effect, so that what is learnt later makes no jump. */
  #settle(lastStep: number): void {
    const { turns } = this.contour;
    const { regularity } = this.#change;
    const settled = this.#sung.at(-1)?.turn;
    for (let i = settled ? turns.indexOf(settled) + 1 : 0; i < turns.length && turns[i].step <= lastStep; i++) {
      const turn = turns[i];
      // A turn into a level tone is known only when the tone ends, which is too late.
      const excursion = turn.step > this.#settledStep ? excursionAt(turns, i) : undefined;
      if (excursion) this.#onVibrato(turn, excursion);
      const { cents, evenCents, evenShiftSteps, endsPlainSwing } = excursion ?? this.#edgeExcursion(i);
      this.#sung.push({ turn, step: turn.step, cents, cosineShare: 0 });
      this.#wanted.push({
        turn,
        step: turn.step + regularity * evenShiftSteps,
        cents: cents + regularity * (evenCents - cents),
        cosineShare: endsPlainSwing ? regularity : 0,
      });
    }
    this.#settledStep = lastStep;
  }

  #edgeExcursion(index: number): Excursion {
    const { turns } = this.contour;
    const { kind, step, cents } = turns[index];
    const inner = kind === "start" ? index + 1 : index - 1;
    if (kind === "peak" || kind === "trough" || !turns[inner]) return NO_EXCURSION;
    const excursion = Math.abs(turns[inner].step - step) < REACH_STEPS && excursionAt(turns, inner);
    if (!excursion) return NO_EXCURSION;
    const offCentre = cents - turns[inner].cents + excursion.cents;
    const limit = Math.max(0, SCOOP_DEPTHS * Math.abs(excursion.cents) - Math.abs(offCentre)) / (SCOOP_DEPTHS - 1);
    const edgeCents = clamp(offCentre, -limit, limit);
    return { ...NO_EXCURSION, cents: edgeCents, evenCents: edgeCents };
  }

  #vibratoAt(knots: Knot[], step: number): number {
    while (knots.length > 1 && knots[1].step <= step) knots.shift();
    const [from, to] = knots;
    if (!from) return 0;
    if (step < from.step || from.turn.kind === "end") return from.cents;
    if (!to) return this.#dyingAway(from, from.step + REACH_STEPS, step);
    const share = (step - from.step) / (to.step - from.step);
    const sungStep = from.turn.step + share * (to.turn.step - from.turn.step);
    const asSung = this.#dyingAway(from, to.turn.step, sungStep) + this.#dyingAway(to, from.turn.step, sungStep);
    const cosine = from.cents + (to.cents - from.cents) * Math.sin((Math.PI * share) / 2) ** 2;
    return asSung + to.cosineShare * (cosine - asSung);
  }

  /** An excursion shrinks as the pitch itself moves off, so that a swing or a change of note keeps its own shape. */
  #dyingAway({ turn, cents }: Knot, towardStep: number, step: number): number {
    if (cents === 0 || Math.abs(step - turn.step) >= REACH_STEPS) return 0;
    const farStep = clamp(towardStep, turn.step - REACH_STEPS, turn.step + REACH_STEPS);
    const travel = this.contour.centsAt(farStep) - turn.cents;
    const byTime = (step - turn.step) / (farStep - turn.step);
    const byPitch = clamp((this.contour.centsAt(step) - turn.cents) / travel || 0, 0, 1);
    // Where the pitch hardly moves, it is a poor guide.
    const trust = Math.min(1, Math.abs(travel / cents));
    return cents * (1 - byTime - trust * (byPitch - byTime));
  }
}
