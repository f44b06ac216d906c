import type { FastifyBaseLogger } from "fastify";
import type { Broker } from "./broker.js";
import type { Metrics } from "./metrics.js";
import type { Recordings } from "./recordings.js";
import type { Settings } from "./settings.js";

/** What all parts of one relay share. */
export interface Context {
  settings: Settings;
  log: FastifyBaseLogger;
  metrics: Metrics;
  broker?: Broker;
  recordings?: Recordings;
}
