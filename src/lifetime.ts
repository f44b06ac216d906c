import { MelismaError } from "./error.js";

/** Keeps a streaming object from being used after its end, or after an error has left it half way through a step. */
export class Lifetime {
  #closedBecause: string | undefined;

  run<Result>(step: () => Result, isLast = false): Result {
    if (this.#closedBecause)
      throw new MelismaError("invalid-state", `this stream ${this.#closedBecause}; start a new one`);
    this.#closedBecause = "has failed";
    const result = step();
    this.#closedBecause = isLast ? "has ended" : undefined;
    return result;
  }
}
