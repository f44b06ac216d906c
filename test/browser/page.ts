// The page's own script: what Playwright evaluates is exempt from the content security policy, and this is not.
import { DecoderStream, decode, EncoderStream, encode } from "../../index.js";
import { syntheticPhrase } from "../../studio/sing/synthetic-phrase.js";

export interface PageResult {
  bytes: number[];
  samples: number[];
  streamedSampleCount: number;
  /** Every call that the policy refused, up to and including the page's own probe. */
  violations: string[];
}

async function run(sampleRate: number): Promise<PageResult> {
  const phrase = syntheticPhrase(sampleRate);
  const bytes = encode(phrase, { sampleRate });
  const source = new ReadableStream<Float32Array>({
    start(controller) {
      controller.enqueue(phrase);
      controller.close();
    },
  });
  let streamedSampleCount = 0;
  for await (const samples of source.pipeThrough(new EncoderStream({ sampleRate })).pipeThrough(new DecoderStream())) {
    streamedSampleCount += samples.length;
  }
  const samples = [...decode(bytes).samples];

  // Breaking the policy on purpose proves that it is in force, and this report comes after any other.
  new Image().src = "/probe";
  await probeWasRefused;
  return { bytes: [...bytes], samples, streamedSampleCount, violations };
}

const violations: string[] = [];
const probeWasRefused = new Promise<void>((resolve) => {
  document.addEventListener("securitypolicyviolation", ({ effectiveDirective, blockedURI, sourceFile, lineNumber }) => {
    violations.push(`${effectiveDirective} ${blockedURI} at ${sourceFile}:${lineNumber}`);
    if (effectiveDirective === "img-src") resolve();
  });
});

Object.assign(globalThis, { result: run(Number(new URLSearchParams(location.search).get("rate"))) });
