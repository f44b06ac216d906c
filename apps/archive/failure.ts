import { MelismaError } from "../../src/error.js";
import { isDiskFull } from "../files/file-error.js";

export interface Failure {
  /** Names the file, the cause and what to do. */
  message: string;
  isDiskFull: boolean;
}

/** `path` is what was being worked on, for an error that nobody foresaw. */
export function toFailure(error: unknown, path: string): Failure {
  const message =
    error instanceof MelismaError ? error.message : `${path}: internal error (${String(error)}); please report it`;
  return { message, isDiskFull: isDiskFull(error) };
}
