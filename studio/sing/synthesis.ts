import { checkArray } from "../../src/arguments.js";
import { CODEC_RATE_HZ } from "../../src/clock.js";
import { Limiter } from "../../src/dsp/limiter.js";
import { MelismaError } from "../../src/error.js";
import { isPause, phoneKind } from "../lyrics/phones.js";
import { planConcatenation, renderConcatenation } from "./concatenate/inventory-voice.js";
import { Catalogue } from "./inventory/catalogue.js";
import { readInventory } from "./inventory/inventory-file.js";
import type { Performance } from "./performance.js";
import { builtInVoice } from "./statistical/built-in-voice.js";

/** Whole, that is 700 MB. The commands stream, and have no such limit. */
const MAX_WHOLE_MINUTES = 60;

export interface Synthesis {
  /** Mono, within ±1. */
  samples: Float32Array<ArrayBuffer>;
  sampleRate: number;
  /** The phones that the inventory lacks, and that the built-in voice made in its place. */
  filledSounds: string[];
  /** What was guessed, left out or filled in. */
  warnings: string[];
}

/** A synthesis whose audio is made as it is read. */
export interface SynthesisStream extends Omit<Synthesis, "samples"> {
  sampleCount: number;
  blocks: Iterable<Float32Array>;
}

/** Gives a front end's performance to an inventory, or else to the built-in voice. */
export async function synthesise(
  { performance, warnings }: { performance: Performance; warnings: readonly string[] },
  catalogue: Catalogue | undefined,
): Promise<SynthesisStream> {
  const builtIn = await builtInVoice();
  const plan = catalogue && planConcatenation(performance, catalogue, builtIn);
  const filledSounds = (plan?.missingPhones ?? []).filter((phone) => !isPause(phone) && phoneKind(phone) !== "closure");
  const filled = `the built-in voice made the sounds that the inventory lacks: ${filledSounds.sort().join(" ")}`;
  return {
    sampleRate: CODEC_RATE_HZ,
    sampleCount: Math.round(performance.phones[performance.phones.length - 1].endSeconds * CODEC_RATE_HZ),
    blocks: limited(plan ? renderConcatenation(performance, catalogue, plan.pieces) : builtIn(performance)),
    filledSounds,
    warnings: [...warnings, ...(filledSounds.length > 0 ? [filled] : [])],
  };
}

export function gather({ sampleCount, blocks, ...rest }: SynthesisStream): Synthesis {
  if (sampleCount > 60 * MAX_WHOLE_MINUTES * rest.sampleRate) {
    const message = `the audio would last over ${MAX_WHOLE_MINUTES} minutes; make it in parts, or use the command`;
    throw new MelismaError("limit-exceeded", message);
  }
  const samples = new Float32Array(sampleCount);
  let position = 0;
  for (const block of blocks) {
    samples.set(block, position);
    position += block.length;
  }
  return { samples, ...rest };
}

/** The library's `voice` option. */
export function openVoice(voice: Uint8Array | undefined): Catalogue | undefined {
  if (voice === undefined) return undefined;
  checkArray("voice", voice, "Uint8Array");
  try {
    return new Catalogue(readInventory(voice));
  } catch (error) {
    throw error instanceof MelismaError ? new MelismaError(error.code, `voice ${error.message}`) : error;
  }
}

function* limited(blocks: Iterable<Float32Array>): Generator<Float32Array> {
  const limiter = new Limiter(CODEC_RATE_HZ);
  for (const samples of blocks) yield limiter.push(samples);
  yield limiter.end();
}
