/** The chunks, end to end, in a new array of this kind. */
export function joinChunks<Chunk extends Uint8Array | Float32Array>(
  Kind: new (length: number) => Chunk,
  chunks: readonly ArrayLike<number>[],
): Chunk {
  const whole = new Kind(chunks.reduce((sum, chunk) => sum + chunk.length, 0));
  let at = 0;
  for (const chunk of chunks) {
    whole.set(chunk, at);
    at += chunk.length;
  }
  return whole;
}
