import { UNVOICED } from "../clock.js";
import { MelismaError } from "../error.js";
import { type Frame, type FramePacket, MAX_WEIGHTS } from "../frame.js";
import type { Model } from "../model/model.js";
import { FrameSyntax } from "./frame-syntax.js";
import { type SymbolCoder, SymbolReader, SymbolWriter } from "./symbol-coder.js";

const PERIOD_BITS = 12;
const WEIGHT_LIMIT_BITS = 7;
/** A packet holds 1 to 1,023 frames; the longest packet of the shortest frames has about 600. */
const MAX_COUNT_OCTAVE = 9;

const UNREAD_FRAME: Frame = { state: 0, period: 0, gain: 0, span: 0, step: 0, weights: new Int32Array(MAX_WEIGHTS) };
const UNREAD_PACKET: FramePacket = { isKey: false, previousPeriod: 0, weightLimit: 0, frames: [] };

export function packFrames(model: Model, packet: FramePacket): Uint8Array {
  const writer = new SymbolWriter();
  codePacket(writer, model, packet);
  return writer.finish();
}

export function unpackFrames(model: Model, bytes: Uint8Array): FramePacket {
  return codePacket(new SymbolReader(bytes), model, UNREAD_PACKET);
}

export function codePacket(coder: SymbolCoder, model: Model, given: FramePacket): FramePacket {
  const flag = (value: boolean): boolean => coder.bits(1, Number(value)) === 1;
  const isKey = flag(given.isKey);
  const previousPeriod = flag(given.previousPeriod !== UNVOICED)
    ? coder.bits(PERIOD_BITS, given.previousPeriod)
    : UNVOICED;
  const weightLimit = flag(given.weightLimit < MAX_WEIGHTS)
    ? coder.bits(WEIGHT_LIMIT_BITS, given.weightLimit)
    : MAX_WEIGHTS;

  // Elias's gamma code.
  let octave = 0;
  while (flag(given.frames.length >= 2 << octave)) {
    if (++octave > MAX_COUNT_OCTAVE) throw new MelismaError("damaged", "a packet claims too many frames");
  }
  const frameCount = (1 << octave) + coder.bits(octave, given.frames.length - (1 << octave));

  const syntax = new FrameSyntax(model, { isKey, previousPeriod, weightLimit });
  const frames = Array.from({ length: frameCount }, (_, i) => syntax.frame(coder, given.frames[i] ?? UNREAD_FRAME));
  return { isKey, previousPeriod, weightLimit, frames };
}
