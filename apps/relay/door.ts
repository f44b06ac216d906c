import { once } from "node:events";
import { type IncomingMessage, STATUS_CODES } from "node:http";
import type { Socket } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import { type WebSocket, WebSocketServer } from "ws";
import type { Hello } from "../../src/bitstream/link-message.js";
import { MAX_PASSWORD_BYTES, MAX_ROOM_NAME_LENGTH, MIN_SENDER_SECRET_BYTES, SUBPROTOCOL } from "../link/protocol.js";
import { Connection } from "./connection.js";
import type { Context } from "./context.js";
import { isAllowedCaller } from "./origin.js";
import { parseRoomName, ROOMS_PATH, roomIdOf } from "./room-name.js";
import type { Rooms } from "./rooms.js";
import { digest, isSameSecret } from "./secrets.js";
import { SenderRole } from "./sender-role.js";

/** How long a shutdown waits for clients to answer the closing frame. */
const SHUTDOWN_MS = 1000;

/** Takes a client from its request for a WebSocket to its place in a room, or turns it away. */
export class Door {
  readonly #server: WebSocketServer;
  readonly #connections = new Map<WebSocket, Connection>();
  readonly #rooms: Rooms;
  readonly #context: Context;
  #isClosed = false;

  constructor(rooms: Rooms, context: Context) {
    this.#rooms = rooms;
    this.#context = context;
    this.#server = new WebSocketServer({
      noServer: true,
      clientTracking: false,
      // A connection answers pings itself, so that a flood of them meets our limits and gets their close codes.
      autoPong: false,
      maxPayload: context.settings.maxMessageBytes,
      handleProtocols: () => SUBPROTOCOL,
    });
  }

  upgrade(request: IncomingMessage, head: Buffer): void {
    const { url = "", socket: wire } = request;
    const { origin, host, "sec-websocket-protocol": protocols = "" } = request.headers;
    if (this.#isClosed) this.#refuse(wire, 503, "The relay is shutting down.");
    else if (!url.startsWith(ROOMS_PATH)) this.#refuse(wire, 404, `Rooms are at ${ROOMS_PATH}NAME.`);
    else if (!isAllowedCaller({ origin, host, localAddress: wire.localAddress }, this.#context.settings)) {
      this.#refuse(wire, 403, "Pages of this origin may not connect; see --allow-origin.", { origin, host });
    } else if (!protocols.split(",").some((protocol) => protocol.trim() === SUBPROTOCOL)) {
      this.#refuse(wire, 400, `Ask for the subprotocol ${SUBPROTOCOL}.`);
    } else this.#server.handleUpgrade(request, wire, head, (socket) => this.#accept(socket, wire, parseRoomName(url)));
  }

  async close(): Promise<void> {
    this.#isClosed = true;
    const closings = [...this.#connections.keys()].map((socket) => once(socket, "close"));
    for (const connection of this.#connections.values()) connection.close("shuttingDown");
    await Promise.race([Promise.allSettled(closings), sleep(SHUTDOWN_MS, undefined, { ref: false })]);
    for (const socket of this.#connections.keys()) socket.terminate();
  }

  #refuse(wire: Socket, status: number, reason: string, facts: object = {}): void {
    this.#context.metrics.refusals.inc({ status });
    this.#context.log.warn({ address: wire.remoteAddress, status, reason, ...facts }, "request refused");
    const headers = `Connection: close\r\nContent-Type: text/plain\r\nContent-Length: ${reason.length}`;
    wire.on("error", () => wire.destroy());
    wire.end(`HTTP/1.1 ${status} ${STATUS_CODES[status]}\r\n${headers}\r\n\r\n${reason}`, () => wire.destroy());
  }

  /** From here on a refusal is a close code, which a browser can read, as it cannot an HTTP status. */
  #accept(socket: WebSocket, wire: Socket, roomName: string | undefined): void {
    const connection: Connection = new Connection(socket, wire, this.#context, {
      name: "newcomer",
      onMessage: ({ hello }) => {
        if (hello && roomName !== undefined) this.#greet(connection, roomName, hello);
        else connection.close("badMessage", "the hello must come first");
      },
    });
    this.#connections.set(socket, connection);
    socket.on("close", () => this.#connections.delete(socket));
    if (this.#connections.size > this.#context.settings.maxConnections) connection.close("tooManyConnections");
    else if (roomName === undefined) {
      connection.close("badRoomName", `a room's name is 1 to ${MAX_ROOM_NAME_LENGTH} printable characters`);
    }
  }

  #greet(connection: Connection, roomName: string, hello: Hello): void {
    const { senderSecret, token, roomKey, performanceId } = hello;
    const { token: expectedToken } = this.#context.settings;
    const roomId = roomIdOf(roomName, roomKey);
    if (Buffer.byteLength(roomKey) > MAX_PASSWORD_BYTES) {
      connection.close("badRoomName", `a room's key is at most ${MAX_PASSWORD_BYTES} bytes`);
    } else if (senderSecret.length === 0) this.#rooms.open(roomId).addListener(connection, performanceId);
    else if (expectedToken !== undefined && !isSameSecret(token, expectedToken)) connection.close("badToken");
    else if (senderSecret.length < MIN_SENDER_SECRET_BYTES) {
      connection.close("badMessage", `a sender's secret is at least ${MIN_SENDER_SECRET_BYTES} bytes`);
    } else this.#admitSender(connection, roomName, roomId, digest(senderSecret));
  }

  #admitSender(connection: Connection, roomName: string, roomId: string, owner: string): void {
    const { settings, broker } = this.#context;
    const room = this.#rooms.find(roomId);
    const isNew = !room?.find(owner);
    if (isNew && room?.holder) connection.close("roomTaken");
    else if (isNew && this.#rooms.heldCount >= settings.maxRooms) connection.close("tooManyRooms");
    else if (isNew && broker?.isConnected === false) connection.close("brokerAway");
    else void new SenderRole(connection, this.#rooms.open(roomId), roomName, owner, this.#context).enter();
  }
}
