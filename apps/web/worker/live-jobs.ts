import { Listener, Sender } from "../../link/index.js";
import type { Command, Job, LiveAudioMessage, Report } from "../messages.js";
import { VoiceMeter } from "./voice-meter.js";

type JobOf<Type> = Extract<Job, { type: Type }>;

export async function sing(job: JobOf<"sing">, report: (report: Report) => void): Promise<void> {
  const { url, token, sampleRate, bitrateKbps, packetMs, tap } = job;
  const sender = new Sender(url, {
    token,
    sampleRate,
    bitrateKbps,
    packetMs,
    onStatus: (status) => report({ type: "status", status }),
  });
  const meter = new VoiceMeter(sampleRate);
  const end = (): void => {
    tap.onmessage = null;
    // A failure is reported through `done`.
    sender.end().catch(() => {});
  };
  tap.onmessage = ({ data }: MessageEvent<LiveAudioMessage>) => {
    if (data === "end") return end();
    sender.push(data);
    if (data.length > 0) report({ type: "reading", reading: meter.read(data) });
  };
  self.onmessage = ({ data }: MessageEvent<Command>) =>
    data.type === "stop" ? end() : sender.setBitrate(data.bitrateKbps);
  await sender.ready;
  report({ type: "ready" });
  await sender.done;
}

export function listen(
  { url, sampleRate, tap, player }: JobOf<"listen">,
  report: (report: Report) => void,
): Promise<void> {
  const play = (message: LiveAudioMessage): void => player.postMessage(message);
  const listener = new Listener(url, {
    sampleRate,
    onAudio: play,
    onStatus: (status) => report({ type: "status", status }),
  });
  // The tap follows the player, so what is shown is what is heard, when it is heard.
  const meter = new VoiceMeter(sampleRate);
  tap.onmessage = ({ data }: MessageEvent<Float32Array>) => report({ type: "reading", reading: meter.read(data) });
  return listener.done.finally(() => play("end"));
}
