import { type Command, Option } from "commander";
import { DEFAULT_BITRATE_KBPS } from "../../../src/limits.js";
import { DEFAULT_LIVE_PACKET_MS } from "../../link/protocol.js";
import { BITRATE_RANGE, parseBitrateKbps, parsePath } from "../arguments.js";
import { addAudioInputOptions, addTagOptions, RECORDING_HELP } from "../audio-input-options.js";
import { examples } from "../examples.js";
import { checkRoomUrl, EXAMPLE_ROOM, PACKET_RANGE, parsePacketMs, ROOM_HELP } from "../live/link-arguments.js";
import type { SendOptions } from "../live/send.js";
import { addVoiceOption } from "../voice-option.js";

export function defineSend(program: Command): void {
  const send = program
    .command("send")
    .description("perform a recording or a live pipe in a relay's room")
    .argument("<in>", `a .mlm file, ${RECORDING_HELP}`, parsePath)
    .argument("<url>", ROOM_HELP)
    .option("-b, --bitrate <kbps>", `most kb/s, ${BITRATE_RANGE} (default: ${DEFAULT_BITRATE_KBPS})`, parseBitrateKbps)
    .option("-p, --packet-ms <ms>", `audio in one packet, ${PACKET_RANGE}`, parsePacketMs, DEFAULT_LIVE_PACKET_MS)
    .addOption(new Option("--token <text>", "what the relay asks of senders").env("MELISMA_TOKEN"))
    .option("--private", "make the room private, and print the link to listen at")
    .addHelpText(
      "after",
      examples(
        `send take.wav ${EXAMPLE_ROOM}`,
        `send take.mlm ${EXAMPLE_ROOM} --private`,
        `send - ${EXAMPLE_ROOM} --raw --packet-ms 20`,
      ),
    )
    .action(async (input: string, url: string, options: SendOptions, command: Command) => {
      checkRoomUrl(command, url);
      const { sendFile } = await import("../live/send.js");
      await sendFile(input, url, options);
    });
  addAudioInputOptions(send);
  addTagOptions(send);
  addVoiceOption(send, "encode");
}
