import { UNIVERSAL_MODEL_HASH, UNIVERSAL_MODEL_JSON } from "../generated/universal-model.js";
import { Model, type ModelData } from "./model.js";

export interface NamedModel {
  /** What a header calls it. */
  hash: number;
  data: ModelData;
  model: Model;
}

let loaded: NamedModel | undefined;

/** `models/universal.model`, unpacked on first use. */
export function builtInModel(): NamedModel {
  if (!loaded) {
    const data: ModelData = JSON.parse(UNIVERSAL_MODEL_JSON);
    loaded = { hash: UNIVERSAL_MODEL_HASH, data, model: new Model(data) };
  }
  return loaded;
}

export function hashToText(hash: number): string {
  return hash.toString(16).padStart(8, "0");
}
