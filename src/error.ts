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
  /** The stream needs a voice that it does not hold, and that was not given. */
  | "missing-voice"
  /** The bytes fail a checksum or break a rule of their format. */
  | "damaged"
  /** The bytes stop before the end. */
  | "truncated"
  /** The input is past one of the stated limits. */
  | "limit-exceeded"
  /** A file could not be read or written. */
  | "io"
  /** No relay answered, or the link to it broke and did not come back. */
  | "unreachable"
  /** What answered does not keep to the relay's protocol. */
  | "not-a-relay"
  /** The relay wants another token from a sender. */
  | "bad-token"
  /** The room has another sender. */
  | "room-taken"
  /** The relay turned the client away for another reason, such as one of its limits. */
  | "refused"
  /** The sender went away without ending the performance. */
  | "sender-lost";

/** The one error that Melisma throws. */
export class MelismaError extends Error {
  override readonly name = "MelismaError";
  readonly code: MelismaErrorCode;

  constructor(code: MelismaErrorCode, message: string, options?: ErrorOptions) {
    super(message, options);
    this.code = code;
  }
}
