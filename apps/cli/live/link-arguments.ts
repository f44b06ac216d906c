import { type Command, InvalidArgumentError } from "commander";
import { MelismaError } from "../../../src/error.js";
import { MAX_PACKET_MS, MIN_PACKET_MS } from "../../../src/limits.js";
import { DEFAULT_PORT } from "../../link/protocol.js";
import { parseRoomAddress } from "../../link/room-address.js";

export const EXAMPLE_ROOM = `ws://localhost:${DEFAULT_PORT}/rooms/hall`;
export const ROOM_HELP = `the room, such as ${EXAMPLE_ROOM}, or its page's link`;
export const PACKET_RANGE = `${MIN_PACKET_MS} to ${MAX_PACKET_MS}`;

/** Not a parser of the argument, because commander would quote the URL, and with it a private room's key. */
export function checkRoomUrl(command: Command, url: string): void {
  try {
    parseRoomAddress(url);
  } catch (error) {
    if (!(error instanceof MelismaError)) throw error;
    command.error(error.message);
  }
}

export function parsePacketMs(text: string): number {
  if (/^\d+$/.test(text) && Number(text) >= MIN_PACKET_MS && Number(text) <= MAX_PACKET_MS) return Number(text);
  throw new InvalidArgumentError(`Give a whole number of milliseconds from ${PACKET_RANGE}.`);
}
