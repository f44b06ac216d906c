import { describe, expect, it } from "vitest";
import { FORMANTS_HZ } from "../../../bench/synthetic-vowel.js";
import { Random } from "../../../src/dsp/random.js";
import { AbsOlaEngine } from "../../../studio/transform/abs-ola/abs-ola-engine.js";
import type { Envelope } from "../../../studio/transform/envelope.js";
import { type FormantChange, FormantEditor } from "../../../studio/transform/formants/formant-editor.js";
import { GRID_POINTS, powersOf, refineGaussian } from "../../../studio/transform/formants/gaussian.js";
import { envelopeDb, measureFormants, sweptVowel, wholeTract } from "../../support/formant-response.js";
import { transformPlainly } from "../../support/plain-transform.js";
import { RATE } from "../../support/signals.js";

const FRAME_SECONDS = 0.01;
const [AH, EH, EE] = [FORMANTS_HZ.a, FORMANTS_HZ.e, FORMANTS_HZ.i].map(wholeTract);

function harmonics(tract: number[][], spacingHz: number, firstHarmonicDb = 0): Envelope {
  const levelsDb = new Float64Array(Math.floor(8000 / spacingHz)).map((_, i) => envelopeDb(tract, (i + 1) * spacingHz));
  levelsDb[0] += firstHarmonicDb;
  return { spacingHz, levelsDb };
}

/** The gain of each frame. */
function gains(editor: FormantEditor, seconds: number, envelopeAt: (seconds: number) => Envelope) {
  return Array.from({ length: seconds / FRAME_SECONDS }, (_, n) =>
    editor.edit(envelopeAt(n * FRAME_SECONDS), n * FRAME_SECONDS),
  );
}

const settledGain = (editor: FormantEditor, envelope: Envelope) => gains(editor, 0.4, () => envelope)[39];
const raising = (formant: number) => new FormantEditor([{ formant, gainDb: 6 }]);

describe("a formant, changed through the engine", () => {
  const source = sweptVowel(EH, 100);
  const before = measureFormants(EH, source, source);
  const changed = (change: FormantChange) => {
    const editor = new FormantEditor([change]);
    const copy = transformPlainly(source, RATE, {}, (setting) => new AbsOlaEngine({ ...setting, editor }));
    const measured = measureFormants(EH, source, copy);
    for (const [i, { hz, levelDb }] of measured.entries()) {
      if (i === change.formant - 1) continue;
      expect(Math.abs(hz / before[i].hz - 1)).toBeLessThan(0.01);
      expect(Math.abs(levelDb - before[i].levelDb)).toBeLessThan(1);
    }
    return measured[change.formant - 1];
  };

  it("moves, and the others stay", () => {
    expect(changed({ formant: 2, frequencyRatio: 0.9 }).hz / before[1].hz).toBeCloseTo(0.9, 1.7);
  });

  it("rises, and the others stay", () => {
    expect(changed({ formant: 3, gainDb: 6 }).levelDb - before[2].levelDb).toBeCloseTo(6, 0);
  });

  it("widens, and the others stay", () => {
    expect(Math.abs(changed({ formant: 4, widthRatio: 1.5 }).widthHz / before[3].widthHz - 1.5)).toBeLessThan(0.2);
  });
});

describe("the formant editor", () => {
  it("recovers a Gaussian's six parameters from its spectrum", () => {
    const truth = { hz: 1520, levelDb: -3, leftHz: 150, rightHz: 300, leftShape: 1.2, rightShape: 2 };
    const levelsDb = powersOf(truth).map((power) => 10 * Math.log10(power));
    const target = {
      levelsDb,
      otherPowers: new Float64Array(GRID_POINTS),
      peak: 30,
      first: 20,
      last: 42,
      spacingHz: 100,
    };
    let fitted = { hz: 1500, levelDb: 0, leftHz: 200, rightHz: 200, leftShape: 1.5, rightShape: 1.5 };
    for (let i = 0; i < 60; i++) fitted = refineGaussian(fitted, target);
    for (const [name, value] of Object.entries(truth)) expect(fitted[name as "hz"] / value, name).toBeCloseTo(1, 1);
  });

  it("gives exactly 0 dB for no change", () => {
    const gainAt = settledGain(new FormantEditor([{ formant: 2 }], { darken: 0 }), harmonics(AH, 130));
    for (let hz = 0; hz < 9000; hz += 70) expect(gainAt(hz)).toBe(0);
  });

  it.each([
    ["ah", AH, 110],
    ["eh", EH, 180],
    ["ee", EE, 150],
  ])("numbers the five formants of %s", (_, tract, pitchHz) => {
    for (let formant = 1; formant <= 5; formant++) {
      const gainAt = settledGain(raising(formant), harmonics(tract, pitchHz));
      for (const [i, [hz]] of tract.slice(0, 5).entries()) {
        expect(Math.abs(gainAt(hz) - (i === formant - 1 ? 6 : 0)), `F${formant} at ${hz} Hz`).toBeLessThan(1.5);
      }
    }
  });

  it("takes the first harmonic for the first formant of a high ee", () => {
    expect(settledGain(raising(1), harmonics(EE, 280))(280)).toBeGreaterThan(5);
    expect(settledGain(raising(2), harmonics(EE, 280))(2240)).toBeGreaterThan(5);
  });

  it("does not take a strong first harmonic for the first formant", () => {
    const gainAt = settledGain(raising(1), harmonics(AH, 240, 22));
    expect(gainAt(240)).toBeLessThan(1);
    expect(gainAt(720)).toBeGreaterThan(5);
  });

  it("leaves alone a formant that is not there", () => {
    const { spacingHz, levelsDb } = harmonics(AH, 130);
    const gainAt = settledGain(raising(5), { spacingHz, levelsDb: levelsDb.slice(0, 23) });
    for (let hz = 0; hz < 9000; hz += 70) expect(gainAt(hz)).toBe(0);
  });

  it("holds its gain steady under vibrato", () => {
    const editor = new FormantEditor([], { singersFormant: 1, darken: 1 });
    const frames = gains(editor, 1.5, (t) => harmonics(EH, 220 * 2 ** (Math.sin(35 * t) / 12))).slice(50);
    for (let hz = 200; hz < 5000; hz += 100) {
      const dbs = frames.map((gainAt) => gainAt(hz));
      expect(Math.max(...dbs) - Math.min(...dbs), `${hz} Hz`).toBeLessThan(2);
    }
  });

  it("follows a change of vowel within 0.15 s, without a jump", () => {
    const frames = gains(raising(2), 0.8, (t) => harmonics(t < 0.4 ? AH : EE, 130));
    const dbs = frames.map((gainAt) => gainAt(FORMANTS_HZ.i[1]));
    expect(dbs[39]).toBeLessThan(1);
    expect(dbs[55]).toBeGreaterThan(5);
    expect(Math.max(...dbs.slice(1).map((db, n) => Math.abs(db - dbs[n])))).toBeLessThan(2.5);
  });

  it("gives a bounded gain for any envelope", () => {
    const random = new Random(1);
    const changes = [1, 2, 3].map((formant) => ({
      formant,
      frequencyRatio: 2 / formant,
      gainDb: 24,
      widthRatio: 0.25,
    }));
    for (let trial = 0; trial < 40; trial++) {
      const spacingHz = 55 * 30 ** random.uniform(0, 1);
      const count = Math.ceil(random.uniform(0, 1) ** 3 * (8000 / spacingHz));
      const envelopeAt = () => ({
        spacingHz,
        levelsDb: new Float64Array(count).map(() => -200 + (trial % 4) * random.uniform(0, 70)),
      });
      const gainAt = gains(new FormantEditor(changes, { widenF1: 2 }), 0.08, envelopeAt)[7];
      for (let hz = 0; hz < 9000; hz += 170) expect(Math.abs(gainAt(hz))).toBeLessThanOrEqual(24);
    }
  });
});

describe("the ready settings", () => {
  const source = harmonics(EH, 115);
  const heard = (settings: object) => {
    const gainAt = settledGain(new FormantEditor([], settings), source);
    return source.levelsDb.map((db, i) => db + gainAt((i + 1) * source.spacingHz));
  };
  const strongest = (levelsDb: Float64Array, lowHz: number, highHz: number) => {
    const db = Math.max(...levelsDb.slice(lowHz / source.spacingHz, highHz / source.spacingHz));
    return { db, hz: (levelsDb.indexOf(db) + 1) * source.spacingHz };
  };

  it("gather the third and fourth formants into a singer's formant", () => {
    const levelsDb = heard({ singersFormant: 1 });
    expect(strongest(levelsDb, 2500, 3000).db - strongest(source.levelsDb, 2300, 3700).db).toBeGreaterThan(4);
    expect(strongest(levelsDb, 3400, 3700).db - strongest(source.levelsDb, 3400, 3700).db).toBeLessThan(-4);
  });

  it("darken by a lower and stronger second formant", () => {
    const [before, after] = [source.levelsDb, heard({ darken: 1 })].map((levelsDb) => strongest(levelsDb, 1200, 2100));
    expect(after.hz / before.hz).toBeCloseTo(0.88, 1);
    expect(after.db - before.db).toBeCloseTo(3, -0.3);
  });

  it("raise the first harmonic over the second by widening the first formant downward", () => {
    const gainsDb = heard({ widenF1: 1 }).map((db, i) => db - source.levelsDb[i]);
    expect(gainsDb[0] - gainsDb[1]).toBeGreaterThan(2);
    expect(Math.max(...gainsDb.slice(4).map(Math.abs))).toBeLessThan(0.1);
  });
});
