import { Counter, collectDefaultMetrics, Gauge, Registry } from "prom-client";

/** No label holds anything that a client chose, so there are few series and no secrets. */
export class Metrics {
  readonly registry = new Registry();
  readonly connections = this.#gauge("connections", "Open WebSockets", "role");
  readonly rooms = this.#gauge("rooms", "Rooms that a sender holds, or that have only listeners or an end", "state");
  readonly brokerConnected = this.#gauge("broker_connected", "1 while the broker is reached");
  readonly performances = this.#counter("performances", "Performances that started on this relay");
  readonly packetsReceived = this.#counter("packets_received", "Packets from this relay's senders");
  readonly packetsSent = this.#counter("packets_sent", "Packets to listeners");
  readonly packetsSkipped = this.#counter("packets_skipped", "Packets that stalled listeners went without");
  readonly bytesSent = this.#counter("packet_bytes_sent", "Bytes of packets to listeners, without framing");
  readonly closes = this.#counter("closes", "WebSockets closed", "cause");
  readonly refusals = this.#counter("refusals", "Requests for a WebSocket that got an HTTP error", "status");
  readonly recordings = this.#counter("recordings", "Recordings that are over", "outcome");
  readonly brokerFailures = this.#counter("broker_failures", "Messages to or from the broker that failed");

  constructor() {
    collectDefaultMetrics({ register: this.registry });
    // An alert on a rise needs the series to be there before it.
    for (const role of ["newcomer", "sender", "listener"]) this.connections.set({ role }, 0);
    for (const outcome of ["saved", "failed"]) this.recordings.inc({ outcome }, 0);
  }

  #gauge(name: string, help: string, ...labelNames: string[]): Gauge {
    return new Gauge({ name: `melisma_${name}`, help, labelNames, registers: [this.registry] });
  }

  #counter(name: string, help: string, ...labelNames: string[]): Counter {
    return new Counter({ name: `melisma_${name}_total`, help, labelNames, registers: [this.registry] });
  }
}
