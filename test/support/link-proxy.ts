import { once } from "node:events";
import { type AddressInfo, connect, createServer, type Socket } from "node:net";
import { onTestFinished } from "vitest";

const STEP_MS = 10;

/** A bad link to a server on loopback. */
export interface LinkProxy {
  /** Such as `http://127.0.0.1:40000`. */
  url: string;
  connectionCount: number;
  /** Towards the server. */
  upBytesPerSecond: number;
  /** While set, what is sent either way is held. */
  isStalled: boolean;
  /** While set, new connections are dropped. */
  isDown: boolean;
  /** Breaks the open connections, and loses what they hold. */
  cut(): void;
  /** The open connections carry nothing more, and neither end is told. New ones work. */
  blackHole(): void;
}

/** Starts a TCP proxy to `serverUrl`, which stops when the running test ends. Like a kernel, it buffers all that it is sent. */
export async function startLinkProxy(serverUrl: string): Promise<LinkProxy> {
  const sockets = new Set<Socket>();
  const pumps = new Set<(elapsedMs: number) => void>();

  function carry(from: Socket, to: Socket, bytesPerSecond: () => number): void {
    let held = Buffer.alloc(0);
    let credit = 0;
    const pump = (elapsedMs: number): void => {
      if (proxy.isStalled || !pumps.has(pump)) return;
      const rate = bytesPerSecond();
      credit = Number.isFinite(rate) ? credit + (rate * elapsedMs) / 1000 : held.length;
      const count = Math.min(held.length, Math.floor(credit));
      if (count > 0) to.write(held.subarray(0, count));
      held = held.subarray(count);
      credit = held.length > 0 ? credit - count : 0;
      if (held.length > 0 || !(from.readableEnded || from.destroyed)) return;
      to.end();
      pumps.delete(pump);
    };
    sockets.add(from);
    pumps.add(pump);
    from.on("error", () => {});
    from.on("data", (bytes) => {
      held = Buffer.concat([held, bytes]);
      pump(0);
    });
  }

  const server = createServer({ allowHalfOpen: true, noDelay: true }, (client) => {
    proxy.connectionCount++;
    if (proxy.isDown) return void client.destroy();
    const upstream = connect({ port: Number(new URL(serverUrl).port), host: "127.0.0.1", noDelay: true });
    carry(client, upstream, () => proxy.upBytesPerSecond);
    carry(upstream, client, () => Number.POSITIVE_INFINITY);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");

  let lastMs = performance.now();
  const timer = setInterval(() => {
    const elapsedMs = performance.now() - lastMs;
    lastMs += elapsedMs;
    for (const pump of pumps) pump(elapsedMs);
  }, STEP_MS);
  const proxy: LinkProxy = {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    connectionCount: 0,
    upBytesPerSecond: Number.POSITIVE_INFINITY,
    isStalled: false,
    isDown: false,
    cut() {
      pumps.clear();
      for (const socket of sockets) socket.destroy();
    },
    blackHole: () => pumps.clear(),
  };
  onTestFinished(() => {
    clearInterval(timer);
    proxy.cut();
    server.close();
  });
  return proxy;
}
