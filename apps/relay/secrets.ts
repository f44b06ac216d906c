import { createHash, timingSafeEqual } from "node:crypto";

/** SHA-256, in hexadecimal. The relay keeps, and tells other relays, only the digests of keys and secrets. */
export function digest(secret: string | Uint8Array): string {
  return createHash("sha256").update(secret).digest("hex");
}

/** Its time tells nothing of where the two differ, nor of whether their lengths do. */
export function isSameSecret(given: string, expected: string): boolean {
  return timingSafeEqual(Buffer.from(digest(given)), Buffer.from(digest(expected)));
}
