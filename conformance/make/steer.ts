import { Matrix, solve } from "ml-matrix";
import { FrameReconstructor } from "../../decoder/frame-reconstructor.js";
import type { FramePacket } from "../../src/frame.js";
import { registerOf, spacingHz } from "../../src/model/layout.js";
import type { Model } from "../../src/model/model.js";
import { predictShape } from "../../src/model/shape-prediction.js";
import { weightSize } from "../../src/model/steps.js";

/** In dB per hertz under the gain, by frequency. */
export interface Shape {
  levelDb(hz: number): number;
  noiseDb(hz: number): number;
}

/** Adds to the weights of a key packet with no weight limit, so that they scatter about this shape and not the prediction. */
export function steer(model: Model, packet: FramePacket, shape: Shape): void {
  const reconstructor = new FrameReconstructor(model);
  reconstructor.beginPacket(packet);
  for (const frame of packet.frames) {
    const register = registerOf(frame.period);
    const { harmonics, noiseHz, size } = model.layouts[register];
    const prediction = reconstructor.prediction(frame);
    const predictedDb = predictShape(model, prediction, frame.state, new Float64Array(size));
    const aimDb = [...harmonics.map((h) => shape.levelDb(h * spacingHz(frame.period))), ...noiseHz.map(shape.noiseDb)];
    const vectors = new Matrix(model.codebooks[register]).transpose();
    const weights = solve(vectors, Matrix.columnVector(aimDb.map((db, i) => db - predictedDb[i])));
    for (let k = 0; k < size; k++)
      frame.weights[k] += Math.round(weights.get(k, 0) / weightSize(frame.step, frame.span));
    reconstructor.next(frame, prediction);
  }
}
