import type { Input } from "../audio-source.js";
import { MAX_HEADER_BYTES } from "../limits.js";
import type { TagEntry } from "./tag-collector.js";

/** Consumes `size` bytes of tags. They are held only if tags are wanted, and if they are within the limit. */
export async function readTagBlock(
  { reader, tags }: Input,
  size: number,
  parse: (body: Buffer) => TagEntry[],
  options?: { isFallback: boolean },
): Promise<void> {
  const end = reader.position + size;
  const body = tags !== undefined && size <= MAX_HEADER_BYTES ? await reader.read(size) : undefined;
  await reader.skip(end - reader.position);
  tags?.add(() => {
    if (body?.length !== size) throw new RangeError("the block is cut off or too large");
    return parse(body);
  }, options);
}
