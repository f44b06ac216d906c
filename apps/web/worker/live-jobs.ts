import { Listener, Sender } from "../../link/index.js";
import type { Command, Job, Report, ToPlayer } from "../messages.js";
import { VoiceMeter } from "./voice-meter.js";

interface LiveJob {
  done: Promise<void>;
  obey(command: Command): void;
}

type JobOf<Type> = Extract<Job, { type: Type }>;

export function sing(job: JobOf<"sing">, report: (report: Report) => void): LiveJob {
  const { url, token, sampleRate, bitrateKbps, packetMs, tap } = job;
  const sender = new Sender(url, {
    token,
    sampleRate,
    bitrateKbps,
    packetMs,
    onStatus: (status) => report({ type: "status", status }),
  });
  const meter = new VoiceMeter(sampleRate);
  tap.onmessage = ({ data }: MessageEvent<Float32Array>) => {
    sender.push(data);
    report({ type: "reading", reading: meter.read(data) });
  };
  const finish = async (): Promise<void> => {
    await sender.ready;
    report({ type: "ready" });
    await sender.done;
  };
  return {
    done: finish().finally(() => tap.close()),
    obey(command: Command): void {
      if (command.type === "set-bitrate") {
        sender.setBitrate(command.bitrateKbps);
        return;
      }
      tap.onmessage = null;
      // A failure is reported through `done`.
      sender.end().catch(() => {});
    },
  };
}

export function listen({ url, sampleRate, tap, player }: JobOf<"listen">, report: (report: Report) => void): LiveJob {
  const play = (message: ToPlayer): void => player.postMessage(message);
  const listener = new Listener(url, {
    sampleRate,
    onAudio: play,
    onStatus: (status) => report({ type: "status", status }),
  });
  // The tap follows the player, so what is shown is what is heard, when it is heard.
  const meter = new VoiceMeter(sampleRate);
  tap.onmessage = ({ data }: MessageEvent<Float32Array>) => report({ type: "reading", reading: meter.read(data) });
  return { done: listener.done.finally(() => play("end")), obey: () => listener.close() };
}
