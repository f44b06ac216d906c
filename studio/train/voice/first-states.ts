import { StatePath } from "../../../encoder/quantising/state-path.js";
import { PERIODS_PER_OCTAVE, UNVOICED } from "../../../src/clock.js";
import { Random } from "../../../src/dsp/random.js";
import { erbGridHz } from "../../../src/dsp/scales.js";
import type { Model } from "../../../src/model/model.js";
import { levelAt } from "../../../src/model/spectrum.js";
import { CHANGE_GRID_HZ } from "../../../src/model/state-mean.js";
import { SHARE_UNIT, type VoiceState } from "../../../src/model/voice-model.js";
import type { Example } from "../examples.js";
import { kMeans } from "../k-means.js";
import { MeanChangeFit } from "./mean-change-fit.js";

const MAX_VOICED_STATES = 100;
const MAX_UNVOICED_STATES = 16;
const FRAMES_PER_STATE = 50;
const FEATURE_HZ = erbGridHz(150, 12_000, 30);
const FEATURE_FLOOR_DB = -100;
/** A state's timbre depends on the note: an octave counts as this many dB. */
const DB_PER_OCTAVE = 40;
const PRIOR_WEIGHT = 0.5;

/** The singer's own states: clusters of their frames, each a change to the built-in state that fits it best. Held-out frames get states too, but do not move their means. */
export function firstStates(base: Model, seen: readonly Example[], heldOut: readonly Example[]): VoiceState[] {
  const path = new StatePath(base, 0);
  const frames = [...seen, ...heldOut].flat().flatMap((frame) => path.push(frame));
  const unseen = new Set(frames.slice(seen.flat().length));
  return [false, true].flatMap((isVoiced) => {
    const own = frames.filter(({ spectrum }) => (spectrum.period !== UNVOICED) === isVoiced);
    const parents = [...base.states.keys()].filter((state) => base.states[state].isVoiced === isVoiced);
    const most = isVoiced ? MAX_VOICED_STATES : MAX_UNVOICED_STATES;
    const count = Math.max(1, Math.min(most, Math.floor(own.length / FRAMES_PER_STATE)));
    const points = own.map(({ spectrum }) =>
      Float64Array.of(
        (DB_PER_OCTAVE * spectrum.period) / PERIODS_PER_OCTAVE,
        ...levelAt(spectrum, FEATURE_HZ).map((db) => Math.max(db, FEATURE_FLOOR_DB)),
      ),
    );
    const clusters = own.length > 0 ? kMeans(points, count, new Random(1)) : [];
    return Array.from({ length: count }, (_, cluster) => {
      const members = own.filter((_, i) => clusters[i] === cluster);
      const fits = parents.map((state) => members.reduce((sum, { logEmissions }) => sum + logEmissions[state], 0));
      const parent = parents[fits.indexOf(Math.max(...fits))];
      const size = CHANGE_GRID_HZ.length + (isVoiced ? base.layouts[1].noiseHz.length : 0);
      const fit = new MeanChangeFit(size);
      for (const { spectrum, errorWeights } of members.filter((frame) => !unseen.has(frame))) {
        const meanDb = base.states[parent].spectrum(spectrum.period).shapeDb;
        fit.add(
          spectrum,
          spectrum.shapeDb.map((db, i) => db - meanDb[i]),
          errorWeights,
        );
      }
      const meanChanges = fit.solve(new Array<number>(size).fill(0), PRIOR_WEIGHT);
      return { parent, meanChanges, share: SHARE_UNIT / 2, successors: [], successorCounts: [] };
    });
  });
}
