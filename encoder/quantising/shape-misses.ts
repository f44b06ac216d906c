import type { Model } from "../../src/model/model.js";
import { predictShape, type ShapePrediction } from "../../src/model/shape-prediction.js";
import type { Spectrum } from "../../src/model/spectrum.js";
import { inaudibleDb, missTo } from "../hearing.js";
import type { FrameTarget } from "../planning/frame-planner.js";

function weightedSquares(missDb: Float64Array, errorWeights: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < missDb.length; i++) sum += errorWeights[i] * missDb[i] * missDb[i];
  return sum;
}

/** The weighted squared error of a decoded spectrum. */
export function shapeError({ spectrum, referenceDb, errorWeights }: FrameTarget, decoded: Spectrum): number {
  const wantedDb = spectrum.shapeDb.map((db) => db + spectrum.gainDb - decoded.gainDb);
  return weightedSquares(missTo(wantedDb, inaudibleDb(spectrum, referenceDb), decoded.shapeDb.slice()), errorWeights);
}

/** Arrays of the sizes that one layout needs. */
interface Room {
  wantedDb: Float64Array;
  limitsDb: Float64Array;
  missesDb: Float64Array[];
}

interface OpenFrame {
  room: Room;
  errorWeights: Float64Array;
  prediction: ShapePrediction;
}

/** What each state's prediction lacks of a frame's shape. A state is predicted once, and only if it is asked for. */
export class ShapeMisses {
  readonly #model: Model;
  readonly #rooms = new Map<Spectrum["layout"], Room>();
  /** The states whose misses are in the room, in that order. */
  readonly #predicted: number[] = [];
  #frame: OpenFrame | undefined;

  constructor(model: Model) {
    this.#model = model;
  }

  /** Starts a frame that will be decoded at `gainDb`. */
  begin({ spectrum, referenceDb, errorWeights }: FrameTarget, gainDb: number, prediction: ShapePrediction): void {
    const { layout, shapeDb } = spectrum;
    const room = this.#rooms.get(layout) ?? {
      wantedDb: new Float64Array(layout.size),
      limitsDb: new Float64Array(layout.harmonics.length),
      missesDb: [],
    };
    this.#rooms.set(layout, room);
    for (let i = 0; i < shapeDb.length; i++) room.wantedDb[i] = shapeDb[i] + spectrum.gainDb - gainDb;
    inaudibleDb(spectrum, referenceDb, room.limitsDb);
    this.#predicted.length = 0;
    this.#frame = { room, errorWeights, prediction };
  }

  /** Good until the next frame. */
  missDb(state: number): Float64Array {
    const { room, prediction } = this.#frame as OpenFrame;
    const { wantedDb, limitsDb, missesDb } = room;
    const known = this.#predicted.indexOf(state);
    if (known >= 0) return missesDb[known];
    const index = this.#predicted.push(state) - 1;
    missesDb[index] ??= new Float64Array(wantedDb.length);
    return missTo(wantedDb, limitsDb, predictShape(this.#model, prediction, state, missesDb[index]));
  }

  /** The weighted squared error with no weights. */
  error(state: number): number {
    return weightedSquares(this.missDb(state), (this.#frame as OpenFrame).errorWeights);
  }
}
