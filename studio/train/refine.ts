import { FULL_FORESIGHT, LIVE_KEY_MS } from "../../encoder/foresight.js";
import { Packetiser } from "../../encoder/packetiser.js";
import type { QuantisedFrame } from "../../encoder/quantising/frame-quantiser.js";
import { type AlignedTarget, StatePath } from "../../encoder/quantising/state-path.js";
import { type FramePacket, MAX_WEIGHTS } from "../../src/frame.js";
import { MAX_PACKET_MS } from "../../src/limits.js";
import { registerOf } from "../../src/model/layout.js";
import { Model, type ModelData } from "../../src/model/model.js";
import { predictShape } from "../../src/model/shape-prediction.js";
import { weightSize } from "../../src/model/steps.js";
import { CodebookFit } from "./codebook-fit.js";
import { fitEntropy } from "./entropy-fit.js";
import type { Example } from "./examples.js";
import { PredictorFit } from "./predictor-fit.js";
import { StateFit } from "./state-fit.js";
import { fitTracks } from "./track-fit.js";

/** Every so many examples go in short packets, so that the contexts of a packet's start are learned too. */
const LIVE_EVERY = 6;
const LIVE_PACKETS_MS = [100, 20];
/** A state with fewer frames keeps the mean that it has. */
const MIN_STATE_FRAMES = 30;
/** Under this share of the squared step, a smaller error saves no more bits. */
const ERROR_FLOOR = 0.2;

export interface Refinement {
  data: ModelData;
  /** Under the model that went in: bits, and bits plus the error at the encoder's price for it, for each frame. */
  bitsPerFrame: number;
  costPerFrame: number;
}

/**
 * Encodes the examples with a model, and refits the model to what happened. The predictor must learn from decoded
 * frames, errors and all, since those are what it will be given. With `keepsShapes`, only probabilities change.
 */
export function refine(data: ModelData, examples: readonly Example[], keepsShapes: boolean): Refinement {
  const model = new Model(data);
  const shapes = keepsShapes ? undefined : new ShapeFit(model, data);
  const packets: FramePacket[] = [];
  let frameCount = 0;
  let bits = 0;
  let error = 0;
  examples.forEach((example, index) => {
    const path = new StatePath(model, FULL_FORESIGHT.pathFrames);
    const packetiser =
      index % LIVE_EVERY === 0
        ? new Packetiser(
            model,
            LIVE_PACKETS_MS[(index / LIVE_EVERY) % LIVE_PACKETS_MS.length],
            MAX_WEIGHTS,
            LIVE_KEY_MS,
          )
        : new Packetiser(model, MAX_PACKET_MS, MAX_WEIGHTS);
    for (const target of [...example.flatMap((frame) => path.push(frame)), ...path.flush()]) {
      const quantised = packetiser.push(target);
      if (quantised.closed) packets.push(quantised.closed);
      shapes?.add(target, quantised);
      frameCount++;
      bits += quantised.bits;
      error += quantised.errorBits;
    }
    if (packetiser.open) packets.push(packetiser.open);
  });

  const tracked = { ...data, ...fitTracks(model, packets) };
  const refitted = { ...tracked, ...fitEntropy(new Model(tracked), tracked, packets), ...shapes?.solve() };
  return { data: refitted, bitsPerFrame: bits / frameCount, costPerFrame: (bits + error) / frameCount };
}

/** The parts of the model that describe spectra: state means, predictor and codebooks. */
class ShapeFit {
  readonly #model: Model;
  readonly #data: ModelData;
  readonly #predictor = new PredictorFit();
  readonly #codebooks: CodebookFit[];
  readonly #states: StateFit[];
  readonly #stateFrames: number[];

  constructor(model: Model, data: ModelData) {
    this.#model = model;
    this.#data = data;
    this.#codebooks = model.layouts.map((layout) => new CodebookFit(layout));
    this.#states = data.states.map(({ glottis }) => new StateFit(glottis));
    this.#stateFrames = data.states.map(() => 0);
  }

  add({ spectrum, errorWeights, step, span }: AlignedTarget, { frame, prediction, sound }: QuantisedFrame): void {
    const { state, period } = frame;
    const wantedDb = spectrum.shapeDb.map((db) => db + spectrum.gainDb - sound.spectrum.gainDb);
    const predictedDb = predictShape(this.#model, prediction, state, new Float64Array(wantedDb.length));
    const missDb = wantedDb.map((db, i) => db - predictedDb[i]);
    // Bits grow with the logarithm of the error, once it is above the quantiser's own.
    const meanSquare = missDb.reduce((sum, miss, i) => sum + errorWeights[i] * miss * miss, 0) / missDb.length;
    const say = 1 / (meanSquare + ERROR_FLOOR * weightSize(step, span) ** 2);
    const meanDb = this.#model.states[state].spectrum(period).shapeDb;
    this.#predictor.add(
      prediction,
      state,
      meanDb,
      wantedDb,
      errorWeights.map((weight) => weight * say),
    );
    this.#codebooks[registerOf(period)].add(
      missDb.map((miss) => miss * Math.sqrt(say)),
      errorWeights,
    );
    this.#states[state].add(spectrum);
    this.#stateFrames[state]++;
  }

  solve(): Partial<ModelData> {
    const { registers, states } = this.#data;
    return {
      ...this.#predictor.solve(states.length),
      registers: registers.map(({ harmonics }, r) => ({ harmonics, shapeVectors: this.#codebooks[r].shapeVectors() })),
      states: states.map((old, s) => (this.#stateFrames[s] >= MIN_STATE_FRAMES ? this.#states[s].parameters() : old)),
    };
  }
}
