import { afterEach, expect, test } from "vitest";
import { Random } from "../../../src/dsp/random.js";
import { SampleQueue } from "../../../src/dsp/sample-queue.js";
import { simd } from "../../../src/simd/kernel.js";
import type { Stretch } from "../../../src/wave/warped-axis.js";
import { WarpedTransform } from "../../../src/wave/warped-transform.js";
import { harmonicTone, mix, RATE, snrDb } from "../../support/signals.js";

/** Frames of these many periods, whose pitch moves in straight lines through these values. */
function framesOf(periodCounts: number[], pitchesHz: number[]): Stretch[] {
  let end = 0;
  return periodCounts.map((count, i) => {
    const [first, last] = pitchesHz.slice(i, i + 2);
    const start = end;
    end += (2 * count * RATE) / (first + last);
    return { start, end, bend: (last - first) / (last + first) };
  });
}

function queueOf(samples: Float32Array): SampleQueue {
  const queue = new SampleQueue(-8);
  queue.write(0, samples);
  return queue;
}

afterEach(() => {
  simd.isOn = true;
});

test.each([true, false])(
  "blocks of unequal length and moving pitch rebuild any signal, to 40 dB (SIMD: %s)",
  (isOn) => {
    simd.isOn = isOn;
    const frames = framesOf([3, 5, 2, 9, 1, 4, 6], [200, 215, 230, 225, 190, 195, 210, 200]);
    const blocks = [frames.slice(0, 2), frames.slice(2, 3), frames.slice(3, 6), frames.slice(6)];
    const signal = mix(
      harmonicTone(0.2, () => 331),
      harmonicTone(0.2, (t) => 90 + 400 * t),
    );
    const rebuilt = new SampleQueue(0);
    blocks.forEach((own, i) => {
      const transform = new WarpedTransform(blocks[i - 1] ?? [], own, blocks[i + 1] ?? []);
      transform.addTo(rebuilt, transform.analyse(queueOf(signal)));
    });
    const length = Math.floor(frames[6].end);
    expect(snrDb(signal.subarray(0, length), Float32Array.from(rebuilt.data.subarray(0, length)))).toBeGreaterThan(40);
  },
);

test("in a fast glide, the tenth harmonic stays on the four vectors around bin 2 × 10 × the period count", () => {
  const pitchesHz = [200, 212, 224, 236];
  const [before, own, after] = framesOf([8, 8, 8], pitchesHz);
  const pitchHzAt = (seconds: number) => {
    const i = seconds * RATE < own.start ? 0 : seconds * RATE < own.end ? 1 : 2;
    const { start, end } = [before, own, after][i];
    return pitchesHz[i] + (12 * (seconds * RATE - start)) / (end - start);
  };
  const signal = queueOf(harmonicTone(0.12, pitchHzAt, (harmonic) => Number(harmonic === 10)));
  const shareAround160 = (frames: Stretch[]) => {
    const energies = new WarpedTransform([frames[0]], [frames[1]], [frames[2]]).analyse(signal).map((x) => x * x);
    return energies.subarray(158, 162).reduce((a, b) => a + b) / energies.reduce((a, b) => a + b);
  };
  expect(shareAround160([before, own, after])).toBeGreaterThan(0.99);
  expect(shareAround160([before, own, after].map((frame) => ({ ...frame, bend: 0 })))).toBeLessThan(0.8);
});

test.each([
  ["long blocks", [9, 19, 12], [200, 230, 190, 215]],
  ["short neighbours", [1, 8, 2], [300, 310, 290, 300]],
  ["single high periods", [1, 1, 1], [1800, 1900, 2000, 1700]],
])(
  "with %s, SIMD gives the plain version's bins and sound to 60 dB, at soft and hard edges",
  (_, counts, pitchesHz) => {
    const [before, own, after] = framesOf(counts, pitchesHz).map((frame) => [frame]);
    const random = new Random(1);
    const signal = queueOf(Float32Array.from({ length: RATE / 4 }, () => random.normal()));
    for (const transform of [new WarpedTransform(before, own, after), new WarpedTransform([], own, [])]) {
      const [plain, vector] = [false, true].map((isOn) => {
        simd.isOn = isOn;
        const bins = transform.analyse(signal);
        const sound = new SampleQueue(0);
        transform.addTo(sound, bins.slice());
        return { bins: Float32Array.from(bins), sound: Float32Array.from(sound.data) };
      });
      expect(vector.bins).not.toEqual(plain.bins);
      expect(snrDb(plain.bins, vector.bins)).toBeGreaterThan(60);
      expect(snrDb(plain.sound, vector.sound)).toBeGreaterThan(60);
    }
  },
);
