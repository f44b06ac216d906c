import fc from "fast-check";
import { expect, test } from "vitest";
import { decode, encode, type Tags } from "../../index.js";
import { MAX_TAG_BYTES, MAX_TAG_COUNT } from "../../src/limits.js";

const roundTrip = (tags: unknown) => decode(encode(new Float32Array(), { sampleRate: 8000, tags: tags as Tags })).tags;

test("any Unicode keys and values come back as they were", () => {
  const text = fc.oneof(fc.string({ unit: "binary", minLength: 1 }), fc.constantFrom("__proto__", "\ufeffmark"));
  const property = fc.property(fc.array(fc.tuple(text, fc.oneof(text, fc.constant("")))), (entries) => {
    const tags = Object.fromEntries(entries);
    expect(Object.entries(roundTrip(tags))).toEqual(Object.entries(tags));
  });
  fc.assert(property, { seed: 1, numRuns: 60 });
});

test("tags at both limits are kept, and a byte or a tag more is refused", () => {
  const value = "x".repeat(MAX_TAG_BYTES / MAX_TAG_COUNT - 5);
  const full = Object.fromEntries(Array.from({ length: MAX_TAG_COUNT }, (_, i) => [`k${1000 + i}`, value]));
  expect(roundTrip(full)).toEqual(full);
  expect(() => roundTrip({ ...full, k1000: `${value}x` })).toThrow("past the limit");
  expect(() => roundTrip({ ...full, k1000: "", more: "" })).toThrow("past the limit");
});

test.each([[null], [new Map()], [["a"]], [{ "": "a" }], [{ date: 2026 }], [{ title: "\ud800" }]])(
  "%o is refused",
  (tags) => {
    expect(() => roundTrip(tags)).toThrow(expect.objectContaining({ code: "invalid-argument" }));
  },
);
