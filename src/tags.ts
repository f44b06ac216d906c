import { MelismaError } from "./error.js";
import { MAX_TAG_BYTES, MAX_TAG_COUNT } from "./limits.js";

/** Text about a recording, by key. The usual keys are in lower case: `title`, `artist`, `album`, `date`, `comment`. */
export type Tags = Record<string, string>;

/** Half of a surrogate pair has no form in UTF-8. */
const LONE_SURROGATE = /\p{Cs}/u;

/** What a tag counts for, against `MAX_TAG_BYTES`. */
export function tagBytes(key: string, value: string): number {
  return new TextEncoder().encode(key + value).length;
}

/** `code` is for tags that break a rule, which in a file means damage. */
export function checkTags(tags: unknown, code: "invalid-argument" | "damaged" = "invalid-argument"): Tags {
  if (Object.prototype.toString.call(tags) !== "[object Object]") {
    throw new MelismaError("invalid-argument", 'tags must be a plain object, such as { title: "Ave Maria" }');
  }
  const entries = Object.entries(tags as object);
  let byteCount = 0;
  for (const [key, value] of entries) {
    if (key === "") throw new MelismaError(code, "a tag's key must not be empty");
    if (typeof value !== "string" || LONE_SURROGATE.test(key) || LONE_SURROGATE.test(value)) {
      throw new MelismaError("invalid-argument", `the tag ${JSON.stringify(key)} must be a string of Unicode text`);
    }
    byteCount += tagBytes(key, value);
  }
  if (entries.length > MAX_TAG_COUNT || byteCount > MAX_TAG_BYTES) {
    const limit = `${MAX_TAG_COUNT} tags and ${MAX_TAG_BYTES} bytes`;
    throw new MelismaError(
      "limit-exceeded",
      `${entries.length} tags of ${byteCount} bytes are past the limit of ${limit}`,
    );
  }
  return tags as Tags;
}
