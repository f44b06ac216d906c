import { type Command, Option } from "commander";
import { LANGUAGES } from "../../../studio/lyrics/languages.js";
import { SONG_DEFAULTS, SONG_RANGES, type SongSettings } from "../../../studio/sing/song/limits.js";
import { parsePath } from "../arguments.js";
import { examples } from "../examples.js";
import { addRecordingOutput } from "../recording-output-options.js";
import { parseVerse } from "../score-options.js";
import { chooseSynthesisFormat, inventoryOption, rangeOption } from "../sing/options.js";
import type { SingFlags } from "../sing/sing.js";

export function defineSing(program: Command): void {
  const sing = program
    .command("sing")
    .description("sing one part of a score, with its words")
    .argument("<score>", "a MIDI, karaoke or MusicXML file, or - for stdin", parsePath)
    .addOption(inventoryOption())
    .option("--part <name>", "the part's name or number (default: the vocal part)")
    .option("--verse <n>", "the one verse to sing (default: the next at each repeat)", parseVerse)
    .option("--lyrics <text>", "words in place of the score's, or a text file of them")
    .addOption(new Option("--language <name>", "how to read the words (default: detect it)").choices(LANGUAGES))
    .addOption(setting("--transpose <semitones>", "sing higher or lower", "transposeSemitones"))
    .addOption(setting("--tempo <x>", "sing x times as fast", "tempo"))
    .addOption(setting("--vibrato-cents <cents>", "the vibrato's swing to each side", "vibratoCents"))
    .addOption(setting("--vibrato-hz <hz>", "the vibrato's rate", "vibratoHz"))
    .addOption(setting("--portamento-ms <ms>", "the glide between notes", "portamentoMs"))
    .addOption(setting("--drift <amount>", "the slow wavering of the pitch", "drift"))
    .addOption(setting("--effort <amount>", "from gentle to pressed", "effort"))
    .addOption(setting("--breathiness <amount>", "add breath to the tone", "breathiness"))
    .addOption(setting("--formant-shift <x>", "multiply the formants' frequencies", "formantShift"))
    .addHelpText(
      "after",
      examples(
        "sing anthem.mxl alto.wav --part alto --verse 2 --tempo 0.8",
        'sing tune.mid tune.flac --lyrics "Twin-kle twin-kle lit-tle star" --transpose -2',
        "sing song.musicxml song.mlm --voice ana.inventory",
      ),
    )
    .action(async (score: string, output: string, flags: SingFlags, command: Command) => {
      const format = chooseSynthesisFormat(command, [score, flags.voice, flags.lyrics], output);
      const { singFile } = await import("../sing/sing.js");
      await singFile(score, output, { ...flags, format });
    });
  addRecordingOutput(sing);
}

function setting(flags: string, help: string, name: keyof SongSettings): Option {
  const option = rangeOption(flags, help, SONG_RANGES[name]);
  option.description += ` (default: ${SONG_DEFAULTS[name]})`;
  return option;
}
