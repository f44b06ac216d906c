import { type Command, InvalidArgumentError, Option } from "commander";
import { DEFAULT_SETTINGS, LOG_LEVELS } from "../../relay/settings.js";
import { parsePath, wholeNumberParser } from "../arguments.js";
import { examples } from "../examples.js";
import type { ServeOptions } from "../serve.js";

const MAX_PORT = 65_535;
const MAX_LIMIT = 1_000_000;
/** A hello must fit. */
const MIN_MESSAGE_BYTES = 4096;

/** An empty host would mean every address. */
function parseHost(text: string): string {
  if (text.trim() === "") throw new InvalidArgumentError("Give a name or an address, such as 0.0.0.0.");
  return text.replace(/^\[(.*)\]$/, "$1");
}

function collectOrigins(text: string, earlier: string[] = []): string[] {
  if (text === "*") return [...earlier, text];
  const url = URL.canParse(text) ? new URL(text) : undefined;
  if (url && /^https?:\/\/[^*]+$/.test(url.origin) && url.href === `${url.origin}/`) return [...earlier, url.origin];
  throw new InvalidArgumentError("Give a scheme and a host with no path, such as https://example.org, or * for any.");
}

export function defineServe(program: Command): void {
  const { port, host, maxConnections, maxRooms, maxMessageBytes, maxMessagesPerSecond, maxSenderKbps } =
    DEFAULT_SETTINGS;
  const parseLimit = wholeNumberParser(1, MAX_LIMIT);
  const parseMessageBytes = wholeNumberParser(MIN_MESSAGE_BYTES, maxMessageBytes);
  program
    .command("serve")
    .description("run a relay, which passes a live singer on to listeners, and serves the web page")
    .option("-p, --port <number>", "the port; 0 takes any free one", wholeNumberParser(0, MAX_PORT), port)
    .option("--host <address>", "the address to listen on; 0.0.0.0 opens it to the network", parseHost, host)
    .addOption(new Option("--token <text>", "let only those send who know this").env("MELISMA_TOKEN"))
    .option("--allow-origin <origin>", "let pages of this origin connect too; may be repeated", collectOrigins)
    .option("--tls-cert <file>", "serve HTTPS with this certificate chain (PEM)", parsePath)
    .option("--tls-key <file>", "the certificate's private key (PEM)", parsePath)
    .option("--record <folder>", "keep each performance there as an .mlm file", parsePath)
    .addOption(new Option("--nats <url>", "share rooms with other relays through this broker").env("MELISMA_NATS"))
    .option("--max-connections <count>", "senders and listeners at once", parseLimit, maxConnections)
    .option("--max-rooms <count>", "rooms with a sender at once", parseLimit, maxRooms)
    .option("--max-message-bytes <bytes>", "the size of one message", parseMessageBytes, maxMessageBytes)
    .option("--max-message-rate <count>", "messages a second from one client", parseLimit, maxMessagesPerSecond)
    .option("--max-sender-kbps <kbps>", "kb/s from one sender, framing included", parseLimit, maxSenderKbps)
    .addOption(new Option("--log-level <level>", "what to log on stderr").choices(LOG_LEVELS).default("info"))
    .addHelpText(
      "after",
      examples("serve", "serve --record takes", "serve --host 0.0.0.0 --tls-cert cert.pem --tls-key key.pem"),
    )
    .action(async (options: ServeOptions, command: Command) => {
      if ((options.tlsCert === undefined) !== (options.tlsKey === undefined)) {
        command.error("--tls-cert and --tls-key go together");
      }
      const { serve } = await import("../serve.js");
      await serve(options);
    });
}
