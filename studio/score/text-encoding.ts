const KANA = /[\u3041-\u30ff]/;
const KANJI_ALONE = /^[^a-z]*[\u4e00-\u9fff]{2}/i;

/** Undefined if the bytes are not in that encoding, or there is no such encoding. */
export function decodeStrictly(bytes: Uint8Array, encoding: string): string | undefined {
  try {
    const decoder = new TextDecoder(encoding, { fatal: true });
    // Only as a stream does every release of Node 20 read the quotation marks of Windows-1252.
    return decoder.decode(bytes, { stream: true }) + decoder.decode();
  } catch {
    return undefined;
  }
}

/** The encoding that a byte order mark stands for. */
export function markedEncoding([first, second, third]: Uint8Array): string | undefined {
  if (first === 0xff && second === 0xfe) return "utf-16le";
  if (first === 0xfe && second === 0xff) return "utf-16be";
  return first === 0xef && second === 0xbb && third === 0xbf ? "utf-8" : undefined;
}

/** UTF-8, Shift-JIS or Latin-1. An accent and the letter after it often make a valid kanji, but never a kana. */
export function guessEncoding(bytes: Uint8Array): string {
  if (decodeStrictly(bytes, "utf-8") !== undefined) return "utf-8";
  const japanese = decodeStrictly(bytes, "shift_jis") ?? "";
  return KANA.test(japanese) || KANJI_ALONE.test(japanese) ? "shift_jis" : "windows-1252";
}
