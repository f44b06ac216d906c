import { createHash } from "node:crypto";
import { Inspector } from "../../decoder/inspector.js";
import { SIGNATURE } from "../../src/bitstream/signature.js";
import { MelismaError } from "../../src/error.js";
import { withInputFile } from "../files/input-file.js";

/** Small, because one byte of a .mlm file can be many frames. */
const PIECE_BYTES = 4096;

/** Whether the file starts as a .mlm file does, as far as it goes, and is not a whole one. */
export function isBrokenMlm(path: string): Promise<boolean> {
  return withInputFile(path, async (reader) => {
    if ((await reader.peek(SIGNATURE.length)).some((byte, i) => byte !== SIGNATURE[i])) return false;
    const inspector = new Inspector();
    try {
      for await (const piece of reader.pieces(PIECE_BYTES)) inspector.push(piece);
      inspector.end();
      return false;
    } catch (error) {
      if (!(error instanceof MelismaError)) throw error;
      // A later release may have written it, or it may need its voice.
      return !["unknown-version", "unknown-model", "missing-voice"].includes(error.code);
    }
  });
}

export async function sha256Of(path: string): Promise<string> {
  const hash = createHash("sha256");
  await withInputFile(path, async (reader) => {
    for await (const piece of reader.pieces(1 << 16)) hash.update(piece);
  });
  return hash.digest("hex");
}
