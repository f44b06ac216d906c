// Takes clips through a built Melisma: one JSON job to a line of stdin, one JSON answer to a line of stdout.
// It lives for a whole run, so that start-up and the compiler's warm-up are paid once.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { pathToFileURL } from "node:url";
import { readAudio } from "../../apps/audio/read-audio.js";
import { writeAudio } from "../../apps/audio/write-audio.js";

interface Job {
  inputPath: string;
  mlmPath: string;
  outputPath: string;
  bitrateKbps: number;
}

const libraryUrl = pathToFileURL(join(process.argv[2], "index.js"));
const { encode, decode }: typeof import("../../index.js") = await import(libraryUrl.href);

/** In processor time, which other work on the machine disturbs less than the clock's. */
function timed<T>(work: () => T): [result: T, seconds: number] {
  const start = process.cpuUsage();
  const result = work();
  const { user, system } = process.cpuUsage(start);
  return [result, (user + system) / 1e6];
}

for await (const line of createInterface({ input: process.stdin })) {
  const { inputPath, mlmPath, outputPath, bitrateKbps }: Job = JSON.parse(line);
  const { samples, sampleRate } = await readAudio(inputPath);
  const [bytes, encodeSeconds] = timed(() => encode(samples, { sampleRate, bitrateKbps }));
  writeFileSync(mlmPath, bytes);
  const stored = readFileSync(mlmPath);
  const [decoded, decodeSeconds] = timed(() => decode(stored));
  await writeAudio(outputPath, decoded.samples, decoded.sampleRate);
  console.log(JSON.stringify({ encodeSeconds, decodeSeconds }));
}
