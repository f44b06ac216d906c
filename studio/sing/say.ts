import { checkOptions } from "../../src/arguments.js";
import { clamp } from "../../src/dsp/scales.js";
import type { Catalogue } from "./inventory/catalogue.js";
import { SPEECH_RANGES } from "./speech/limits.js";
import { performText, type SpeechOptions } from "./speech/perform-text.js";
import { gather, openVoice, type Synthesis, type SynthesisStream, synthesise } from "./synthesis.js";

export interface SayOptions extends SpeechOptions {
  /** The bytes of an inventory, which speaks at its own pitch unless `pitchHz` is given. By default, the built-in voice. */
  voice?: Uint8Array;
}

/** Speaks English text. */
export async function say(text: string, options: SayOptions = {}): Promise<Synthesis> {
  checkOptions(options, ["voice", ...Object.keys(SPEECH_RANGES)]);
  const { voice, ...manner } = options;
  return gather(await streamSpeech(text, manner, openVoice(voice)));
}

export async function streamSpeech(
  text: string,
  options: SpeechOptions,
  catalogue: Catalogue | undefined,
): Promise<SynthesisStream> {
  const ownHz = catalogue?.pitchHz;
  const pitchHz = options.pitchHz ?? (ownHz ? clamp(ownHz, ...SPEECH_RANGES.pitchHz) : undefined);
  return synthesise(await performText(text, { ...options, pitchHz }), catalogue);
}
