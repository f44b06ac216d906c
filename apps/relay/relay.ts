import { existsSync, readFileSync } from "node:fs";
import type { AddressInfo } from "node:net";
import { extname, join } from "node:path";
import { fileURLToPath } from "node:url";
import Fastify, { type FastifyReply } from "fastify";
import { type WebSocket, WebSocketServer } from "ws";
import { decodeLinkMessage, encodeLinkMessage, type Hello } from "../../src/bitstream/link-message.js";
import { ACKNOWLEDGE_MS, CLOSE_CODES, DEFAULT_PORT, SUBPROTOCOL } from "../link/protocol.js";

export interface RelayOptions {
  port?: number;
  host?: string;
  token?: string;
  pageFolder?: string;
}

export interface Relay {
  /** Such as `http://127.0.0.1:8470`. */
  url: string;
  close(): Promise<void>;
}

interface Room {
  listeners: Set<WebSocket>;
  sender?: WebSocket;
  secret?: string;
  start?: Buffer;
  performanceId?: number;
  end?: Buffer;
  receivedTicks: number;
}

const POLICY =
  "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data: blob:; media-src 'self' blob:; connect-src 'self'; worker-src 'self'";
const TYPES: Record<string, string> = {
  ".html": "text/html",
  ".js": "text/javascript",
  ".css": "text/css",
  ".svg": "image/svg+xml",
};

export async function startRelay(options: RelayOptions = {}): Promise<Relay> {
  const { port = DEFAULT_PORT, host = "127.0.0.1" } = options;
  const folder =
    options.pageFolder ??
    fileURLToPath(
      new URL(
        "dist/apps/web/public",
        import.meta.resolve?.("melisma/package.json") ?? new URL("../../", import.meta.url),
      ),
    );
  const app = Fastify({ forceCloseConnections: true });
  const sendFile = (reply: FastifyReply, name: string): FastifyReply => {
    const path = [join(folder, "assets", name), join(folder, name)].find(existsSync);
    if (!path || !/^\w[\w.-]*$/.test(name)) return reply.code(404).send();
    return reply
      .header("content-security-policy", POLICY)
      .type(TYPES[extname(name)] ?? "application/octet-stream")
      .send(readFileSync(path));
  };
  for (const path of ["/", "/rooms/*"]) app.get(path, (_, reply) => sendFile(reply, "index.html"));
  app.get<{ Params: { name: string } }>("/assets/:name", (request, reply) => sendFile(reply, request.params.name));

  const rooms = new Map<string, Room>();
  const tell = (room: Room, socket: WebSocket): void => {
    const sender = room.sender ? "present" : room.secret ? "reconnecting" : "absent";
    const receivedTicks = socket === room.sender ? room.receivedTicks : 0;
    socket.send(encodeLinkMessage({ status: { sender, listenerCount: room.listeners.size, receivedTicks } }));
  };
  const enter = (socket: WebSocket, name: string, hello: Hello): Room => {
    const id = JSON.stringify([name, hello.roomKey]);
    const room = rooms.get(id) ?? { listeners: new Set(), receivedTicks: 0 };
    rooms.set(id, room);
    const secret = Buffer.from(hello.senderSecret).toString("hex");
    if (!secret) {
      room.listeners.add(socket);
      tell(room, socket);
      if (room.start && (!room.end || hello.performanceId === room.performanceId)) {
        socket.send(room.start);
        if (room.end) {
          socket.send(room.end);
          socket.close(CLOSE_CODES.ended);
        }
      }
    } else if (options.token && hello.token !== options.token) socket.close(CLOSE_CODES.badToken);
    else if (room.secret && room.secret !== secret) socket.close(CLOSE_CODES.roomTaken);
    else {
      room.sender?.close(CLOSE_CODES.replaced);
      Object.assign(room, { sender: socket, secret });
      tell(room, socket);
    }
    return room;
  };
  const sockets = new WebSocketServer({ server: app.server, handleProtocols: () => SUBPROTOCOL });
  sockets.on("connection", (socket, request) => {
    let room: Room | undefined;
    socket.on("error", () => {});
    socket.on("close", () => {
      room?.listeners.delete(socket);
      if (room?.sender === socket) room.sender = undefined;
    });
    socket.on("message", (bytes: Buffer) => {
      try {
        const { hello, start, packet, end, echo } = decodeLinkMessage(bytes);
        if (hello) room = enter(socket, decodeURIComponent(request.url ?? "").normalize(), hello);
        else if (echo !== undefined) socket.send(bytes);
        if (room?.sender !== socket || !(start || packet || end)) return;
        if (start && start.performanceId === room.performanceId) return;
        if (start)
          Object.assign(room, { start: bytes, performanceId: start.performanceId, end: undefined, receivedTicks: 0 });
        if (packet) room.receivedTicks = packet.startTicks;
        if (!room.end) for (const listener of room.listeners) listener.send(bytes);
        if (!end) return;
        if (!room.end) for (const listener of room.listeners) listener.close(CLOSE_CODES.ended);
        Object.assign(room, { end: bytes, secret: undefined, sender: undefined });
        socket.close(CLOSE_CODES.ended);
      } catch {
        socket.close(CLOSE_CODES.badMessage);
      }
    });
  });
  await app.listen({ port, host });
  const timer = setInterval(() => {
    for (const room of rooms.values())
      for (const socket of [room.sender, ...room.listeners]) if (socket) tell(room, socket);
  }, ACKNOWLEDGE_MS);
  return {
    url: `http://${host}:${(app.server.address() as AddressInfo).port}`,
    async close(): Promise<void> {
      clearInterval(timer);
      for (const socket of sockets.clients) socket.terminate();
      await app.close();
    },
  };
}
