import { expect, test } from "vitest";
import { decodeText } from "../../../studio/lyrics/decode-text.js";

test.each(["Ave Maria\n", "あかいくつ\n", "さくらさくらやよいのそらは\n"])(
  "UTF-16 with no mark is read: %j",
  (text) => {
    expect(decodeText(Buffer.from(text, "utf16le"))).toBe(text);
    expect(decodeText(Buffer.from(text, "utf16le").swap16())).toBe(text);
  },
);

test("UTF-8 with a stray zero is refused, and not taken for UTF-16", () => {
  expect(() => decodeText(Buffer.from("Amazing grace\0"))).toThrow(/not plain text/);
});
