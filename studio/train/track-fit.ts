import { FrameSyntax, TRACK_ROWS } from "../../src/bitstream/frame-syntax.js";
import { SymbolPricer } from "../../src/bitstream/symbol-coder.js";
import { TRACK_COEFFICIENT_UNIT, TRACK_REGRESSORS, type Track } from "../../src/bitstream/track.js";
import { MAX_PERIOD, UNVOICED } from "../../src/clock.js";
import type { FramePacket } from "../../src/frame.js";
import type { Model, ModelData } from "../../src/model/model.js";
import { gainStride, periodStride } from "../../src/model/steps.js";
import { NormalEquations } from "./normal-equations.js";

const RIDGE = 0.03;

/** One step of reweighted least squares for the period and gain predictors, towards the fewest bits. */
export function fitTracks(
  model: Model,
  packets: readonly FramePacket[],
): Pick<ModelData, "periodPredictors" | "gainPredictors"> {
  const periods = new TrackFit(model.periodPredictors);
  const gains = new TrackFit(model.gainPredictors);
  for (const packet of packets) {
    const syntax = new FrameSyntax(model, packet);
    for (const frame of packet.frames) {
      const { period, gain, span, step } = frame;
      if (period !== UNVOICED)
        periods.add(syntax.periodTrack, syntax.periodRow(span), span, period, periodStride(step));
      gains.add(syntax.gainTrack, syntax.gainRow(frame), span, gain, gainStride(step));
      syntax.frame(new SymbolPricer(), frame);
    }
  }
  return { periodPredictors: periods.solve(), gainPredictors: gains.solve() };
}

class TrackFit {
  readonly #rows = Array.from({ length: TRACK_ROWS }, () => new NormalEquations(TRACK_REGRESSORS));
  readonly #current: readonly number[];

  constructor(current: readonly number[]) {
    this.#current = current;
  }

  add(track: Track, row: number, span: number, value: number, stride: number): void {
    const miss = value - track.predict(this.#current, row, span, 1, MAX_PERIOD);
    this.#rows[row].add(track.regressors(span), value - track.value, 1 / (miss ** 2 + (3 * stride) ** 2));
  }

  solve(): number[] {
    return this.#rows.flatMap((row) => row.solve(RIDGE).map((x) => Math.round(x * TRACK_COEFFICIENT_UNIT) + 0));
  }
}
