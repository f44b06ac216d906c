import { MelismaError, type MelismaErrorCode } from "../../src/error.js";
import { FileError } from "../files/file-error.js";
import { withInputFile } from "../files/input-file.js";

/** Small, because one byte of a .mlm file can be a lot of audio. */
const PIECE_BYTES = 4096;

/** The library says what is wrong with a stream; this is what to do about a file. */
const ADVICE: Partial<Record<MelismaErrorCode, string>> = {
  "unknown-format": 'give a file made by "melisma encode"',
  damaged: "copy it again, or encode its source anew",
  truncated: "copy it again, or encode its source anew",
};

/** Lends `use` a .mlm file, in the pieces to push into a decoder or an inspector. */
export function withMlmFile<T>(path: string, use: (pieces: AsyncIterable<Uint8Array>) => Promise<T>): Promise<T> {
  return withInputFile(path, async (reader) => {
    // An input that cannot be read is reported before anything about the output.
    await reader.peek(1);
    try {
      return await use(reader.pieces(PIECE_BYTES));
    } catch (error) {
      if (!(error instanceof MelismaError && ADVICE[error.code])) throw error;
      throw new FileError(path, error.code, `${error.message}; ${ADVICE[error.code]}`, { cause: error });
    }
  });
}
