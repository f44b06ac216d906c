import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { MelismaError } from "../../src/error.js";
import type { DecoderUnderTest } from "./contract.js";

/** The end is kept, as that is where the cause usually stands. */
const MAX_STDERR_BYTES = 2048;
/** A shell's statuses for a command that it cannot run, and for one that it cannot find. */
const SHELL_STATUSES = [126, 127];

/** The program and arguments that run a line of shell, with any further arguments added to it unchanged. */
export function shellCommand(line: string): string[] {
  return ["/bin/sh", "-c", `${line.trim()} "$@"`, "sh"];
}

/** Starts `command` anew for each request. `stopAll` ends all that are running, and lets no more start. */
export function processDecoder([program, ...leading]: readonly string[], stopAll: AbortSignal): DecoderUnderTest {
  const running = new Set<() => void>();
  stopAll.addEventListener("abort", () => {
    for (const end of running) end();
  });
  let hasEverStarted = false;

  return async ({ mode, source, voice }, write, stop) => {
    stopAll.throwIfAborted();
    // As the leader of a process group, so that whatever it starts can be ended with it.
    const child = spawn(program, [...leading, mode, source, ...(voice ? [voice] : [])], {
      detached: true,
      stdio: ["ignore", "pipe", "pipe"],
    });
    await once(child, "spawn").catch((error: Error) => {
      throw cannotStart(error.message);
    });
    let tail = Buffer.alloc(0);
    child.stdout.on("data", write);
    child.stderr.on("data", (bytes: Buffer) => {
      tail = Buffer.concat([tail, bytes]).subarray(-MAX_STDERR_BYTES);
    });
    child.on("exit", () => endGroup(child));
    const end = (): void => {
      if (child.exitCode === null && child.signalCode === null) endGroup(child);
      // A process that has left the group may still hold the pipes.
      for (const pipe of [child.stdout, child.stderr]) pipe.destroy();
    };
    running.add(end);
    stop.addEventListener("abort", end);
    if (stop.aborted || stopAll.aborted) end();
    const [code, signal] = await once(child, "close");
    running.delete(end);

    const stderr = tail.toString().trimEnd();
    hasEverStarted ||= !SHELL_STATUSES.includes(code);
    if (!hasEverStarted) throw cannotStart(stderr.split("\n").at(-1) || `status ${code}`);
    return { status: code ?? signal, stderr };
  };
}

function cannotStart(cause: string): MelismaError {
  return new MelismaError("io", `the decoder cannot be started (${cause}); check --decoder`);
}

function endGroup({ pid }: ChildProcess): void {
  try {
    process.kill(-(pid as number), "SIGKILL");
  } catch {
    // Nobody is left in it.
  }
}
