import { findAll, findText, ID } from "../webm/ebml.js";
import type { TagEntry } from "./tag-collector.js";
import { keyOfName } from "./tag-names.js";

export function parseMatroskaTags(tags: Buffer): TagEntry[] {
  return findAll(tags, ID.tag)
    .flatMap((tag) => findAll(tag, ID.simpleTag))
    .map((tag) => [keyOfName(findText(tag, ID.tagName) ?? ""), findText(tag, ID.tagString) ?? ""]);
}
