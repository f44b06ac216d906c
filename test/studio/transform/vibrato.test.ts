import { describe, expect, it } from "vitest";
import { Random } from "../../../src/dsp/random.js";
import { STEP_SECONDS, type Step } from "../../../studio/transform/timeline.js";
import { type VibratoChange, VibratoEditor } from "../../../studio/transform/vibrato/vibrato-editor.js";

type Melody = (seconds: number) => number;

const wave = (seconds: number, depth = 60, rateHz = 5.5) => depth * Math.sin(2 * Math.PI * rateHz * seconds + 1);
/** From 0 to 1 in about 60 ms. */
const leapAt = (at: number, seconds: number) => 0.5 + 0.5 * Math.tanh((seconds - at) / 0.02);
const stepOf = (pitchHz: number): Step => ({ pitchHz, stretch: 1, pitchRatio: 1.5, envelopeRatio: 1 });

/** A melody is in cents over 220 Hz, and NaN where there is no pitch. */
function edit(melody: Melody, change: Partial<VibratoChange>, seconds = 4) {
  const times = Array.from({ length: Math.round(seconds / STEP_SECONDS) }, (_, n) => n * STEP_SECONDS);
  const source = times.map((time) => stepOf(220 * 2 ** (melody(time) / 1200) || 0));
  const editor = new VibratoEditor(change);
  const steps = [...source.flatMap((step) => editor.push(step)), ...editor.end()];
  const corrections = steps.map(({ pitchRatio }) => 1200 * Math.log2(pitchRatio / 1.5));
  /** The largest distance of a corrected melody from the wanted one, at the times that count. */
  const errorFrom = (wanted: Melody, counts = (_: number) => true, sung = melody) =>
    Math.max(...times.map((time, n) => (counts(time) ? Math.abs(sung(time) + corrections[n] - wanted(time)) : 0)));
  return { source, steps, corrections, errorFrom, passages: editor.passages };
}

describe("the vibrato editor", () => {
  it("passes the steps on exactly as they were by default, and still reports", () => {
    const { source, steps, passages } = edit(wave, {});
    expect(steps).toEqual(source);
    expect(passages).toHaveLength(1);
  });

  it.each([4, 5.5, 8])("reports the times, rate, depth and pitch of a vibrato of %f Hz", (rateHz) => {
    const { passages } = edit((t) => (t > 1 && t < 3 ? 1200 + wave(t, 80, rateHz) : Number.NaN), {});
    expect(passages).toHaveLength(1);
    const [passage] = passages;
    expect(Math.abs(passage.startSeconds - 1)).toBeLessThan(0.15);
    expect(Math.abs(passage.endSeconds - 3)).toBeLessThan(0.15);
    expect(passage.rateHz).toBeCloseTo(rateHz, 1);
    expect(Math.abs(passage.depthCents - 80)).toBeLessThan(4);
    expect(Math.abs(passage.pitchHz - 440)).toBeLessThan(1);
  });

  it.each([0, 0.5, 2, 4])("multiplies the depth by %f, from the first half cycle to the last", (depth) => {
    const error = edit(wave, { depth }).errorFrom((t) => depth * wave(t));
    expect(error).toBeLessThan(8 * Math.abs(depth - 1));
  });

  it.each([0, 2])("keeps the mean pitch of a vibrato with sharp peaks at depth %f", (depth) => {
    const lopsided: Melody = (t) => 100 * Math.cos(35 * t) + 15 * Math.cos(70 * t);
    expect(
      edit(lopsided, { depth }).errorFrom(
        (t) => depth * lopsided(t),
        (t) => t > 0.2 && t < 3.8,
      ),
    ).toBeLessThan(3);
  });

  it("removes a vibrato that grows out of a straight tone", () => {
    const { errorFrom } = edit((t) => wave(t, 50 * Math.max(0, t - 1)), { depth: 0 });
    expect(errorFrom(() => 0)).toBeLessThan(12);
  });

  it("keeps a glide under the vibrato", () => {
    const { errorFrom } = edit((t) => 150 * t + wave(t), { depth: 0 });
    expect(
      errorFrom(
        (t) => 150 * t,
        (t) => t > 0.2 && t < 3.8,
      ),
    ).toBeLessThan(5);
  });

  it("removes vibrato from an arpeggio, to within a cycle of each change of note", () => {
    const changes = [0.8, 1.65, 2.4, 3.23];
    const notes: Melody = (t) => [400, 300, -300, -400].reduce((sum, size, i) => sum + size * leapAt(changes[i], t), 0);
    const { errorFrom, passages } = edit((t) => notes(t) + wave(t), { depth: 0 });
    expect(passages).toHaveLength(1);
    expect(errorFrom(notes, (t) => changes.every((at) => Math.abs(t - at) > 1 / 5.5))).toBeLessThan(12);
  });

  const random = new Random(1);
  it.each<[string, Melody]>([
    ["a straight tone", (t) => wave(t, 8) + wave(t, 10, 1.3) + 3 * random.normal()],
    ["a wobble of 3 Hz", (t) => wave(t, 60, 3)],
    ["a flutter of 10 Hz", (t) => wave(t, 60, 10)],
    ["a mordent", (t) => 200 * (leapAt(2, t) - leapAt(2.09, t))],
    ["a turn", (t) => 200 * leapAt(2, t) - 300 * leapAt(2.1, t) + 100 * leapAt(2.2, t)],
    ["a quick scale", (t) => 200 * (6 * t - Math.sin(12 * Math.PI * t) / (2 * Math.PI)) - 1200],
    ["silence", () => Number.NaN],
  ])("leaves %s alone", (_, melody) => {
    const { source, steps, passages } = edit(melody, { depth: 0, regularity: 1 });
    expect(passages).toEqual([]);
    expect(steps).toEqual(source);
  });

  it("keeps an ornament in the midst of vibrato", () => {
    const mordent: Melody = (t) => 200 * (leapAt(1.97, t) - leapAt(2.06, t));
    const { errorFrom } = edit((t) => mordent(t) + wave(t, 40), { depth: 0 });
    expect(errorFrom(mordent)).toBeLessThan(45);
  });

  it("is not misled by the tracker's octave jumps and short gaps", () => {
    const faulty: Melody = (t) => wave(t) + (t > 1 && t < 1.07 ? 1200 : 0) + (t > 2 && t < 2.02 ? Number.NaN : 0);
    const { errorFrom, passages } = edit(faulty, { depth: 0 });
    expect(passages).toHaveLength(1);
    expect(errorFrom(() => 0, undefined, wave)).toBeLessThan(10);
  });

  it("evens the cycles' depths and lengths, by as much as is asked", () => {
    const uneven: Melody = (t) => wave(t + 0.02 * Math.sin(7 * t), 60 + 20 * Math.sin(9 * t));
    const [none, half, full] = [0, 0.5, 1].map((regularity) =>
      edit(uneven, { regularity }).errorFrom(wave, (t) => t > 0.8 && t < 3.2),
    );
    expect(full).toBeLessThan(none / 4);
    expect(half / none).toBeCloseTo(0.55, 0.7);
  });

  it("holds back less than 1.5 s", () => {
    const editor = new VibratoEditor({ depth: 2 });
    for (let n = 0; n < 2000; n++) editor.push(stepOf(220 * 2 ** (wave(n * STEP_SECONDS) / 1200)));
    expect(editor.end().length * STEP_SECONDS).toBeLessThan(1.5);
  });

  it("makes no jump in a correction, whatever is sung", () => {
    for (let seed = 1; seed <= 20; seed++) {
      const dice = new Random(seed);
      const notes = Array.from({ length: 8 }, () => ({
        at: dice.uniform(0, 6),
        size: dice.uniform(-300, 300),
        depth: dice.uniform(-40, 40),
      }));
      const [rateHz, restAt] = [dice.uniform(4, 7), dice.uniform(1, 5)];
      const melody: Melody = (t) =>
        t > restAt && t < restAt + 0.01 * seed
          ? Number.NaN
          : notes.reduce((sum, { at, size, depth }) => sum + leapAt(at, t) * (size + wave(t, depth, rateHz)), 0);
      const { corrections } = edit(melody, { depth: 0, regularity: seed % 2 }, 6);
      const jumps = corrections.slice(1).map((cents, n) => Math.abs(cents - corrections[n]));
      expect(Math.max(...jumps), `seed ${seed}`).toBeLessThan(40);
    }
  });
});
