import { checkPartCount } from "../faults.js";
import { findAll, findText, ID } from "../webm/ebml.js";
import type { TagEntry } from "./tag-collector.js";
import { keyOfName } from "./tag-names.js";

export function parseMatroskaTags(tags: Buffer): TagEntry[] {
  const entries: TagEntry[] = [];
  for (const group of findAll(tags, ID.tag)) {
    for (const tag of findAll(group, ID.simpleTag)) {
      checkPartCount(entries.push([keyOfName(findText(tag, ID.tagName) ?? ""), findText(tag, ID.tagString) ?? ""]));
    }
  }
  return entries;
}
