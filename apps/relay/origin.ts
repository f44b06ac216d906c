import { isIP } from "node:net";
import { hostname } from "node:os";
import type { Settings } from "./settings.js";

export interface Caller {
  /** The request's headers. */
  origin?: string;
  host?: string;
  /** The address of ours that it reached. */
  localAddress?: string;
}

const LOOPBACK = /^(::1$|(::ffff:)?127\.)/;

/** Whether a WebSocket may be opened. Only browsers send an origin, and only they act for a stranger's page. */
export function isAllowedCaller(caller: Caller, settings: Pick<Settings, "allowedOrigins" | "host" | "tls">): boolean {
  const { origin, host, localAddress = "" } = caller;
  if (origin === undefined || settings.allowedOrigins.some((allowed) => allowed === "*" || allowed === origin)) {
    return true;
  }
  if (!URL.canParse(origin)) return false;
  const page = new URL(origin);
  // Without TLS of our own, a proxy may have ended it.
  if (page.protocol !== "https:" && (settings.tls || page.protocol !== "http:")) return false;
  const asked = `${page.protocol}//${host}`;
  if (host === undefined || !URL.canParse(asked) || new URL(asked).origin !== page.origin) return false;
  // DNS rebinding: any site can point its own name at loopback, and is then of the same origin. A certificate stops it.
  return settings.tls !== undefined || !LOOPBACK.test(localAddress) || isOwnName(page.hostname, settings.host);
}

function isOwnName(name: string, boundHost: string): boolean {
  if (isIP(name.replace(/^\[|\]$/g, "")) !== 0 || /(^|\.)localhost$/.test(name)) return true;
  return [boundHost, hostname()].some((own) => own.toLowerCase() === name);
}
