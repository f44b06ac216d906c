import { once } from "node:events";
import { type AddressInfo, connect, createServer, type Socket } from "node:net";

export interface Valve {
  url: string;
  /** So far, towards the server and from it. */
  byteCounts(): { up: number; down: number };
  setStalled(isStalled: boolean): void;
  close(): void;
}

/** A TCP proxy on loopback that counts what passes, and can hold it, either way. */
export async function startValve(serverUrl: string): Promise<Valve> {
  const clients: Socket[] = [];
  const sockets: Socket[] = [];
  const server = createServer({ noDelay: true }, (client) => {
    const upstream = connect({ port: Number(new URL(serverUrl).port), host: "127.0.0.1", noDelay: true });
    client.pipe(upstream).pipe(client);
    clients.push(client);
    for (const socket of [client, upstream]) sockets.push(socket.on("error", () => socket.destroy()));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const total = (field: "bytesRead" | "bytesWritten"): number =>
    clients.reduce((sum, client) => sum + client[field], 0);
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    byteCounts: () => ({ up: total("bytesRead"), down: total("bytesWritten") }),
    setStalled(isStalled: boolean): void {
      for (const socket of sockets) socket[isStalled ? "cork" : "uncork"]();
    },
    close(): void {
      for (const socket of sockets) socket.destroy();
      server.close();
    },
  };
}
