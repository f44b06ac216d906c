// The contract of docs/conformance.md, apart from how a decoder is run: as a process, in this one, or in a page.

export interface Request {
  mode: "frames" | "audio" | "listen";
  /** The path of a file, or the URL of a room. */
  source: string;
  /** The path of a .voice file. */
  voice?: string;
}

export interface Exit {
  /** The exit status, or the name of the signal that ended it. */
  status: number | string;
  stderr: string;
}

/** Answers one request, and hands its output to `write` as it comes. It must return soon after `stop`. */
export type DecoderUnderTest = (
  request: Request,
  write: (bytes: Uint8Array) => void,
  stop: AbortSignal,
) => Promise<Exit>;
