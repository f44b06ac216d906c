import { MelismaError, type MelismaErrorCode } from "../../../src/error.js";

/** An error whose message is already in the page's words. */
export class PlainError extends Error {}

/** In place of messages that are written for programmers and the command line. */
const LINK_MESSAGES: Partial<Record<MelismaErrorCode, string>> = {
  "room-taken": "Someone is already singing in this room. Choose another name, or make the room private.",
  "bad-token": "This relay asks singers for a token. Enter the one that its owner gave you, and start again.",
  unreachable: "The connection to the relay was lost, or could not be made. Check your network, and try again.",
  "sender-lost": "The singer's connection was lost, and did not come back. Listen again to wait for them.",
};

export function plainMessage(error: unknown): string {
  if (error instanceof PlainError) return error.message;
  const known = error instanceof MelismaError ? LINK_MESSAGES[error.code] : undefined;
  const text = error instanceof Error ? error.message : String(error);
  return known ?? `${text.charAt(0).toUpperCase()}${text.slice(1).replace(/\.?$/, ".")}`;
}
