import { createHash } from "node:crypto";
import { Inspector, type StreamSummary } from "../../decoder/inspector.js";
import { SIGNATURE } from "../../src/bitstream/signature.js";
import { MelismaError } from "../../src/error.js";
import { withInputFile } from "../files/input-file.js";

/** Small, because one byte of a .mlm file can be many frames. */
const PIECE_BYTES = 4096;

export interface ExistingOutput {
  /** It starts as a .mlm file does, as far as it goes. */
  hasSignature: boolean;
  /** Absent unless the file is whole. */
  summary?: StreamSummary;
}

/** Reads and checks a file that lies where an output goes. */
export function inspectOutput(path: string): Promise<ExistingOutput> {
  return withInputFile(path, async (reader) => {
    const hasSignature = (await reader.peek(SIGNATURE.length)).every((byte, i) => byte === SIGNATURE[i]);
    const inspector = new Inspector();
    try {
      for await (const piece of reader.pieces(PIECE_BYTES)) inspector.push(piece);
      return { hasSignature, summary: inspector.end() };
    } catch (error) {
      if (error instanceof MelismaError) return { hasSignature };
      throw error;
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
