import fc from "fast-check";
import { expect, test } from "vitest";
import { FrameReconstructor } from "../../decoder/frame-reconstructor.js";
import { Packetiser } from "../../encoder/packetiser.js";
import { planFrames } from "../../encoder/planning/plan-frames.js";
import { StatePath } from "../../encoder/quantising/state-path.js";
import { packFrames, unpackFrames } from "../../src/bitstream/packet-syntax.js";
import { builtInModel } from "../../src/model/built-in-model.js";
import { syntheticPhrase } from "../../studio/sing/synthetic-phrase.js";
import { RATE } from "../support/signals.js";

const { model } = builtInModel();
const phrase = syntheticPhrase(RATE);

test("the encoder's reconstruction equals the decoder's, to the last bit", () => {
  const settings = fc.record({
    start: fc.nat(phrase.length - RATE),
    coarseness: fc.integer({ min: 0, max: 23 }),
    packetMs: fc.constantFrom(20, 100, 2000),
    weightLimit: fc.constantFrom(0, 5, 127),
  });
  const property = fc.property(settings, ({ start, coarseness, packetMs, weightLimit }) => {
    const path = new StatePath(model, 2);
    const packetiser = new Packetiser(model, packetMs, weightLimit);
    const planned = planFrames(phrase.subarray(start, start + 0.6 * RATE), model.layouts, coarseness);
    const sent = [...planned.flatMap((target) => path.push(target)), ...path.flush()].map((target) =>
      packetiser.push(target),
    );

    const decoder = new FrameReconstructor(model);
    const received = [...sent.map(({ closed }) => closed), packetiser.open].flatMap((packet) => {
      if (!packet) return [];
      return decoder.packet(unpackFrames(model, packFrames(model, packet)));
    });
    expect(received.map(({ spectrum }) => spectrum)).toEqual(sent.map(({ sound }) => sound.spectrum));
    expect(received.map(({ lengthTicks }) => lengthTicks)).toEqual(planned.map(({ lengthTicks }) => lengthTicks));
  });
  fc.assert(property, { seed: 1, numRuns: 15 });
});
