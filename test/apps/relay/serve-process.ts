import { spawn } from "node:child_process";
import { once } from "node:events";
import { onTestFinished } from "vitest";
import { MELISMA } from "../../support/command.js";
import { until } from "./raw-client.js";

/** A program that is killed when the running test ends. Returns once it has printed something that matches `ready`. */
export async function startProgram(program: string, args: string[], ready: RegExp, env: NodeJS.ProcessEnv = {}) {
  const child = spawn(program, args, { env: { ...process.env, ...env } });
  const output = { stdout: "", stderr: "" };
  for (const name of ["stdout", "stderr"] as const) {
    child[name].on("data", (text) => {
      output[name] += text;
    });
  }
  const closed = once(child, "close");
  const stop = async (signal: NodeJS.Signals = "SIGKILL") => {
    child.kill(signal);
    return (await closed)[0];
  };
  onTestFinished(async () => void (await stop()));
  const match = await until(() => {
    if (child.exitCode !== null) throw new Error(`${program} exited: ${output.stderr}`);
    return ready.exec(output.stdout + output.stderr);
  });
  return { found: match[1], output, stop };
}

/** The built `melisma serve`, on a free port. */
export async function serveProcess(args: string[] = [], env?: NodeJS.ProcessEnv) {
  const command = [MELISMA, "serve", "--port", "0", ...args];
  const { found: url, ...others } = await startProgram(process.execPath, command, /Listening on (\S+)\n/, env);
  return { url, room: `${url}/rooms/hall`, ...others };
}
