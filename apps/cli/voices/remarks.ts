import type { Listener } from "../../audio/recording.js";
import { inputName } from "../../files/input-file.js";
import { report } from "../terminal.js";

/** Warnings and notices, held back until the work is done, so that a failure is the only line printed. */
export class Remarks {
  readonly #lines = new Set<string>();

  about(path: string): Required<Listener> {
    const notify = (message: string): void => void this.#lines.add(`melisma: ${inputName(path)}: ${message}`);
    return { notify, warn: (message) => notify(`warning: ${message}`) };
  }

  print(): void {
    for (const line of this.#lines) report(line);
  }
}
