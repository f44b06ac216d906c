export interface ByteSink {
  /** Appends, and waits for a slow reader. */
  write(bytes: Uint8Array): Promise<void>;
  /** Puts `bytes`, which may be more, in place of the first `byteCount`. A pipe or a device cannot do this. */
  replaceStart?(byteCount: number, bytes: Uint8Array): Promise<void>;
}
