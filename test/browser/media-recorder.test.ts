import { beforeAll, expect, test } from "vitest";
import { describeWithChromium, launchChromium, NO_HOSTS } from "../support/chromium.js";
import { parseAudio } from "../support/parse-audio.js";
import { snrDb } from "../support/signals.js";

const TYPES = ["audio/webm;codecs=opus", "audio/webm;codecs=pcm", "audio/mp4;codecs=opus"];

/** Runs in the page: records a tone in slices, as a web app does, and decodes the result with the browser itself. */
async function record(mimeType: string): Promise<{ bytes: string; samples: string }> {
  const context = new AudioContext({ sampleRate: 48_000 });
  const destination = context.createMediaStreamDestination();
  const tone = new OscillatorNode(context, { frequency: 330 });
  tone.connect(new GainNode(context, { gain: 0.3 })).connect(destination);
  tone.start();
  const recorder = new MediaRecorder(destination.stream, { mimeType });
  const slices: Blob[] = [];
  recorder.ondataavailable = ({ data }) => slices.push(data);
  recorder.start(200);
  while (context.currentTime < 1.5) await new Promise((resolve) => setTimeout(resolve, 50));
  recorder.stop();
  await new Promise((resolve) => recorder.addEventListener("stop", resolve));
  const buffer = await new Blob(slices).arrayBuffer();
  const bytes = new Uint8Array(buffer).join();
  return { bytes, samples: (await context.decodeAudioData(buffer)).getChannelData(0).join() };
}

describeWithChromium("a browser's recordings", () => {
  let recordings: Awaited<ReturnType<typeof record>>[];
  beforeAll(async () => {
    const browser = await launchChromium(NO_HOSTS, "--autoplay-policy=no-user-gesture-required");
    try {
      const page = await browser.newPage();
      recordings = await Promise.all(TYPES.map((type) => page.evaluate(record, type)));
    } finally {
      await browser.close();
    }
  }, 120_000);

  test.each(TYPES)("%s is read as the browser reads it", async (type) => {
    const { bytes, samples } = recordings[TYPES.indexOf(type)];
    const expected = Float32Array.from(samples.split(","), Number);
    const { channels, warnings } = await parseAudio(Buffer.from(bytes.split(",").map(Number)), 1000);
    // On a busy machine the recorder may really miss some audio.
    expect(warnings.filter((warning) => !warning.includes("gap"))).toEqual([]);
    expect(expected.length).toBeGreaterThan(24_000);
    expect(channels[0].length).toBe(expected.length);
    expect(snrDb(expected, Float32Array.from(channels[0]))).toBeGreaterThan(50);
  });
});
