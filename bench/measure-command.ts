import { type ChildProcess, execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import type { Readable } from "node:stream";
import { text } from "node:stream/consumers";

export const MELISMA = "dist/apps/cli/main.js";

/** Runs in the child. On Linux, `maxRSS` starts from the parent's memory, so the kernel's other figure is taken. */
const REPORTER = String.raw`
  import * as fs from "node:fs";
  import { isMainThread } from "node:worker_threads";
  if (isMainThread) process.on("exit", () => {
    const { maxRSS, userCPUTime, systemCPUTime } = process.resourceUsage();
    const peakKib = process.platform === "linux" ? /VmHWM:\s*(\d+)/.exec(fs.readFileSync("/proc/self/status"))[1] : maxRSS;
    fs.writeSync(3, JSON.stringify({ peakMb: (peakKib * 1024) / 1e6, cpuSeconds: (userCPUTime + systemCPUTime) / 1e6 }));
  });`;

export interface Usage {
  /** The most resident memory, in millions of bytes. */
  peakMb: number;
  cpuSeconds: number;
  wallSeconds: number;
}

export interface MeasuredCommand {
  child: ChildProcess & { stdout: Readable };
  /** Settles when it exits, and rejects if it failed. */
  usage: Promise<Usage>;
}

/** Starts the built command as a process of its own. The caller must read its stdout. */
export function startMeasuredCommand(...args: string[]): MeasuredCommand {
  const reporter = `data:text/javascript,${encodeURIComponent(REPORTER)}`;
  const startMs = performance.now();
  const child = spawn(process.execPath, ["--import", reporter, MELISMA, ...args], {
    stdio: ["ignore", "pipe", "inherit", "pipe"],
  }) as MeasuredCommand["child"];
  const usage = Promise.all([once(child, "exit"), text(child.stdio[3] as Readable)]).then(([[status], report]) => {
    if (status !== 0) throw new Error(`melisma ${args.join(" ")} failed`);
    return { ...JSON.parse(report), wallSeconds: (performance.now() - startMs) / 1000 };
  });
  return { child, usage };
}

/** Runs the built command from start to exit. Throws if it fails. */
export function measureCommand(...args: string[]): Promise<Usage> {
  const { child, usage } = startMeasuredCommand(...args);
  child.stdout.resume();
  return usage;
}

/** The wall seconds of any program, with nothing added to it, and all its threads pinned to the first cores. Throws if it fails. */
export function timeOnCores(coreCount: number, program: string, ...args: string[]): number {
  const startMs = performance.now();
  execFileSync("taskset", ["--cpu-list", `0-${coreCount - 1}`, program, ...args], { stdio: "pipe" });
  return (performance.now() - startMs) / 1000;
}
