/** The share of any state's probability that skipping one unlikely predecessor may lose. */
const PRUNING_ERROR = 1e-10;

/**
 * The scaled forward-backward pass over one sequence (Kim 2003, eqs. A.10 to A.17). Returns its log likelihood.
 *
 * `table` is frames x states: it brings the log emissions and leaves with the state posteriors. The expected number of
 * each transition is added to `transitionCounts`. Probabilities are linear, and row-major from x to; keep them above
 * zero, or a frame that only an unreachable state explains will underflow.
 */
export function forwardBackward(
  initial: Float64Array,
  transition: Float64Array,
  table: Float64Array,
  transitionCounts: Float64Array,
): number {
  const states = initial.length;
  const frames = table.length / states;
  // The likeliest state reaches every other with at least the smallest transition, which bounds what the rest can add.
  const negligible = (PRUNING_ERROR / states) * transition.reduce((a, b) => Math.min(a, b));
  const forward = new Float64Array(table.length);
  let logLikelihood = 0;

  for (let row = 0; row < table.length; row += states) {
    if (row === 0) forward.set(initial);
    for (let from = 0; row > 0 && from < states; from++) {
      const source = forward[row - states + from];
      if (source <= negligible) continue;
      for (let to = 0, t = from * states; to < states; to++, t++) forward[row + to] += source * transition[t];
    }
    let peak = -Infinity;
    for (let i = row; i < row + states; i++) if (table[i] > peak) peak = table[i];
    let total = 0;
    for (let i = row; i < row + states; i++) {
      table[i] = Math.exp(table[i] - peak);
      total += forward[i] * table[i];
    }
    for (let i = row; i < row + states; i++) {
      table[i] /= total;
      forward[i] *= table[i];
    }
    logLikelihood += peak + Math.log(total);
  }

  const backward = new Float64Array(states).fill(1);
  const onward = new Float64Array(states);
  for (let row = (frames - 1) * states; row >= 0; row -= states) {
    for (let state = 0; state < states; state++) {
      onward[state] = table[row + state] * backward[state];
      table[row + state] = forward[row + state] * backward[state];
    }
    for (let from = 0; row > 0 && from < states; from++) {
      const source = forward[row - states + from];
      let sum = 0;
      if (source > negligible) {
        for (let to = 0, t = from * states; to < states; to++, t++) {
          const term = transition[t] * onward[to];
          sum += term;
          transitionCounts[t] += source * term;
        }
      }
      backward[from] = sum;
    }
  }
  return logLikelihood;
}
