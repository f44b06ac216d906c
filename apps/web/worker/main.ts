import { MelismaError } from "../../../src/error.js";
import type { Job, Report, Sound } from "../messages.js";
import { listen, sing } from "./live-jobs.js";
import { decodeFile, mixChannels, roundTrip } from "./recording-jobs.js";

function report(message: Report): void {
  const transfer = message.type === "done" && message.sound ? [message.sound.samples.buffer] : [];
  postMessage(message, { transfer });
}

async function run(job: Job): Promise<Sound | undefined> {
  if (job.type === "mix") return mixChannels(job.channels);
  if (job.type === "encode") return roundTrip(job.samples, job.bitrateKbps, report);
  if (job.type === "decode") return decodeFile(job.bytes);
  await (job.type === "sing" ? sing(job, report) : listen(job, report));
  return undefined;
}

self.onmessage = ({ data }: MessageEvent<Job>) => {
  run(data).then(
    (sound) => report({ type: "done", sound }),
    (error: Error) =>
      report({ type: "failed", code: error instanceof MelismaError ? error.code : undefined, message: error.message }),
  );
};
