import { extname } from "node:path";
import type { Command } from "commander";
import { outputPathParser, parseSampleRateHz, SAMPLE_RATE_RANGE } from "../arguments.js";
import { AUDIO_OUTPUT_EXTENSIONS, bitsOption, chooseAudioFormat, formatOption } from "../audio-output-options.js";
import { examples } from "../examples.js";
import { checkRoomUrl, EXAMPLE_ROOM, ROOM_HELP } from "../live/link-arguments.js";
import type { ListenOptions } from "../live/listen.js";
import { addVoiceOption } from "../voice-option.js";

export function defineListen(program: Command): void {
  const listen = program
    .command("listen")
    .description("record or play what is sung in a relay's room")
    .argument("<url>", ROOM_HELP)
    .argument(
      "<out>",
      "a .wav, .flac or .mlm file, or - to stream WAV to a player",
      outputPathParser(...AUDIO_OUTPUT_EXTENSIONS, ".mlm"),
    )
    .option("-r, --sample-rate <hz>", `${SAMPLE_RATE_RANGE} (default: the sender's)`, parseSampleRateHz)
    .addOption(formatOption())
    .addOption(bitsOption())
    .option("-f, --force", "replace the output if it exists")
    .addHelpText("after", examples(`listen ${EXAMPLE_ROOM} heard.wav`, `listen ${EXAMPLE_ROOM} - | aplay`))
    .action(async (url: string, output: string, options: ListenOptions, command: Command) => {
      checkRoomUrl(command, url);
      const isCoded = extname(output).toLowerCase() === ".mlm";
      if (isCoded && ["sampleRate", "format", "bits"].some((name) => command.getOptionValue(name) !== undefined)) {
        command.error("a .mlm file keeps the stream as it is; leave out --sample-rate, --format and --bits");
      }
      const format = isCoded ? undefined : chooseAudioFormat(command, output);
      const { listenTo } = await import("../live/listen.js");
      await listenTo(url, output, { ...options, format });
    });
  addVoiceOption(listen, "read");
}
