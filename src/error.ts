/** What went wrong, for programs; the message says it for people. */
export type MelismaErrorCode =
  /** An option or argument is of the wrong kind, or out of range. */
  | "invalid-argument"
  /** A call came after `end()`, or after an error. */
  | "invalid-state"
  /** The bytes are not a Melisma stream, or not audio that Melisma reads. */
  | "unknown-format"
  | "unknown-version"
  | "unknown-model"
  /** The bytes fail a checksum or break a rule of their format. */
  | "damaged"
  /** The bytes stop before the end. */
  | "truncated"
  /** The input is past one of the stated limits. */
  | "limit-exceeded"
  /** A file could not be read or written. */
  | "io";

/** The one error that Melisma throws. */
export class MelismaError extends Error {
  override readonly name = "MelismaError";
  readonly code: MelismaErrorCode;

  constructor(code: MelismaErrorCode, message: string, options?: ErrorOptions) {
    super(message, options);
    this.code = code;
  }
}
