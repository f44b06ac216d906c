import type { Command } from "commander";
import { SPEECH_RANGES } from "../../../studio/sing/speech/limits.js";
import { examples } from "../examples.js";
import { addRecordingOutput } from "../recording-output-options.js";
import { chooseSynthesisFormat, inventoryOption, rangeOption } from "../sing/options.js";
import type { SayFlags } from "../sing/say.js";

/** A dash, two dashes, a negative number, or a flag with or without its value. */
const LIKE_A_FLAG = /^-(-?|[\d.]+|[a-z][\w.]*|-[a-z][\w-]*(=.*)?)$/is;

export function defineSay(program: Command): void {
  const { pitchHz, transposeSemitones, tempo, formantShift, breathiness } = SPEECH_RANGES;
  const say = program
    .command("say")
    .description("speak English text")
    .argument("<text>", "the words, in quotes, or - to read them from stdin")
    .addOption(inventoryOption())
    .addOption(rangeOption("--pitch-hz <hz>", "the usual pitch, in place of the voice's own", pitchHz))
    .addOption(rangeOption("--transpose <semitones>", "speak higher or lower", transposeSemitones))
    .addOption(rangeOption("--tempo <x>", "speak x times as fast", tempo))
    .addOption(rangeOption("--formant-shift <x>", "multiply the formants' frequencies", formantShift))
    .addOption(rangeOption("--breathiness <amount>", "add breath to the tone", breathiness))
    .addHelpText(
      "after",
      examples(
        'say "Rehearsal is at 7:30 on May 2nd." notice.wav',
        "say - letter.flac --voice ana.inventory --tempo 1.2 < letter.txt",
      ),
    )
    .action(async (text: string, output: string, flags: SayFlags, command: Command) => {
      if (/^[\p{L}\p{N}'’]+[,.!?]?$/u.test(output) && command.getOptionValue("format") === undefined) {
        command.error(
          `${JSON.stringify(output)} looks like a word; put the text in quotes, and end with a file such as speech.wav`,
        );
      }
      const format = chooseSynthesisFormat(command, [text, flags.voice], output);
      const { sayText } = await import("../sing/say.js");
      await sayText(text, output, { ...flags, format });
    });
  addRecordingOutput(say);
}

/** Takes `process.argv`. Commander would take a text such as "-5 degrees" for flags, but not with a space before it. */
export function shieldText(args: readonly string[]): string[] {
  const isText = (arg: string, i: number): boolean =>
    arg.startsWith("-") && !LIKE_A_FLAG.test(arg) && args[i - 1] !== "--voice" && !args.slice(0, i).includes("--");
  const index = args[2] === "say" ? args.findIndex(isText) : -1;
  return args.map((arg, i) => (i === index ? ` ${arg}` : arg));
}
