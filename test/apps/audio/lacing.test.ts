import { expect, test } from "vitest";
import { unlace } from "../../../apps/audio/webm/lacing.js";

// Sizes coded as in RFC 9559, section 10.3.
test.each([
  ["Xiph", 1, "02ffffff23fff5", [800, 500, 1000]],
  ["fixed", 2, "02", [800, 800, 800]],
  ["EBML", 3, "0243205ed3", [800, 500, 1000]],
])("%s lacing splits a block", (_name, lacing, header, sizes) => {
  const packets = sizes.map((size, i) => Buffer.alloc(size, i));
  expect(unlace(Buffer.concat([Buffer.from(header, "hex"), ...packets]), lacing)).toEqual(packets);
});
