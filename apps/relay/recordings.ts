import { accessSync, constants, mkdirSync } from "node:fs";
import { join } from "node:path";
import type { Start } from "../../src/bitstream/link-message.js";
import { builtInModel } from "../../src/model/built-in-model.js";
import { attemptOnFile } from "../files/file-error.js";
import type { Context } from "./context.js";
import { Recording } from "./recording.js";

/** At 4 bytes each, a file's name stays under 255. */
const MAX_NAME_CHARACTERS = 48;

/** The folder that `--record` names, and the files that are open in it. */
export class Recordings {
  readonly #folder: string;
  readonly #context: Context;
  readonly #open = new Set<Recording>();

  /** Throws if the folder cannot be written to. */
  constructor(folder: string, context: Context) {
    this.#folder = folder;
    this.#context = context;
    attemptOnFile(folder, "write", () => {
      mkdirSync(folder, { recursive: true });
      accessSync(folder, constants.W_OK);
    });
    // Loaded now, and not in the middle of someone's song.
    builtInModel();
  }

  begin(roomName: string, start: Start): Recording {
    const stem = join(this.#folder, fileStem(roomName, new Date()));
    const recording: Recording = new Recording(stem, start, this.#context, () => this.#open.delete(recording));
    this.#open.add(recording);
    return recording;
  }

  async close(): Promise<void> {
    await Promise.all([...this.#open].map((recording) => recording.end()));
  }
}

/** Such as `2026-03-01T19-30-05Z-choir`. Of the room's name it keeps only letters and digits. */
export function fileStem(roomName: string, time: Date): string {
  const words =
    [...roomName]
      .slice(0, MAX_NAME_CHARACTERS)
      .join("")
      .match(/[\p{L}\p{M}\p{N}]+/gu) ?? [];
  return [`${time.toISOString().slice(0, 19).replaceAll(":", "-")}Z`, ...words].join("-");
}
