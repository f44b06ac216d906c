import { getSystemErrorMap } from "node:util";
import { MelismaError } from "../../src/error.js";

/** What to do about the system errors that people meet. */
const ADVICE: Record<string, string> = {
  EACCES: "check its permissions",
  EDQUOT: "free some space or write somewhere else",
  EEXIST: "move it, or write somewhere else",
  EFBIG: "write somewhere else",
  EISDIR: "name a file",
  ENAMETOOLONG: "use a shorter name",
  ENOENT: "check the path",
  ENOSPC: "free some space or write somewhere else",
  ENOTDIR: "check the path",
  EPERM: "check its permissions",
  EROFS: "write somewhere else",
};

/** An error whose message starts with the file that it is about. */
export class FileError extends MelismaError {
  constructor(path: string, code: MelismaError["code"], message: string, options?: ErrorOptions) {
    super(code, `${path}: ${message}`, options);
  }
}

/** Puts `path` on an error from the codec or the system, unless it names a file already. Bugs pass unchanged. */
export function blameFile(path: string, action: "read" | "write", error: unknown): unknown {
  if (error instanceof FileError) return error;
  if (error instanceof MelismaError) return new FileError(path, error.code, error.message, { cause: error });
  const errno = (error as NodeJS.ErrnoException | undefined)?.errno;
  const known = errno === undefined ? undefined : getSystemErrorMap().get(errno);
  if (known === undefined) return error;
  const [name, description] = known;
  const cause = name === "EISDIR" ? "it is a folder" : description;
  const advice = ADVICE[name] ?? "check the file and its disk";
  return new FileError(path, "io", `cannot ${action}: ${cause}; ${advice}`, { cause: error });
}

/** Runs `operation`, and blames `path` for its failure. */
export function attemptOnFile<T>(path: string, action: "read" | "write", operation: () => T): T {
  try {
    return operation();
  } catch (error) {
    throw blameFile(path, action, error);
  }
}

/** Whether the error means that nothing more can be written to its disk. */
export function isDiskFull(error: unknown): boolean {
  const code = error instanceof FileError ? (error.cause as NodeJS.ErrnoException | undefined)?.code : undefined;
  return code === "ENOSPC" || code === "EDQUOT";
}
