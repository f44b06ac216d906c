import type { Block } from "./audio-source.js";

export function sliceBlock(block: Block, start: number, end?: number): Block {
  return block.map((samples) => samples.subarray(start, end));
}

/**
 * Keeps the samples from `start` up to `end`: what is left without an encoder's delay and padding. The rest is still
 * read, so that damage there is met.
 */
export async function* trim(
  blocks: AsyncIterable<Block>,
  start: number,
  end = Number.POSITIVE_INFINITY,
): AsyncGenerator<Block> {
  let position = 0;
  for await (const block of blocks) {
    const kept = sliceBlock(block, Math.max(0, start - position), Math.max(0, end - position));
    position += block[0].length;
    if (kept[0].length > 0) yield kept;
  }
}
