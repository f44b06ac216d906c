import { checksum } from "../bitstream/checksum.js";
import { UNIVERSAL_MODEL_BASE64 } from "../generated/universal-model.js";
import { Model, type ModelData } from "./model.js";
import { decodeModel } from "./model-file.js";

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
    const text = atob(UNIVERSAL_MODEL_BASE64);
    const bytes = new Uint8Array(text.length);
    for (let i = 0; i < bytes.length; i++) bytes[i] = text.charCodeAt(i);
    const data = decodeModel(bytes);
    loaded = { hash: checksum(bytes), data, model: new Model(data) };
  }
  return loaded;
}

export function hashToText(hash: number): string {
  return hash.toString(16).padStart(8, "0");
}
