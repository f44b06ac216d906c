/** Kernel half-width in samples of the lower rate: with KAISER_BETA, the transition spans 90 to 100% of its Nyquist. */
const HALF_WIDTH_SAMPLES = 54;
/** The middle of the transition band, as a share of the lower Nyquist frequency. */
const CUTOFF_SHARE = 0.95;
/** Kaiser's formula for 85 dB: 0.1102 (85 − 8.7). */
const KAISER_BETA = 8.408;
/** Above this many coefficients, a row for every phase costs more in memory and set-up than interpolation does. */
const MAX_EXACT_COEFFICIENTS = 1 << 17;
/** Rows per sample of the lower rate when interpolating: the error, (π / 512)² / 8, is below −100 dB. */
const INTERPOLATED_PHASES = 512;
/** Input taken in between two shifts of the history; trades memory against copying. */
const BLOCK_SAMPLES = 4096;

/**
 * Streaming Kaiser-windowed sinc resampler between any two integer rates.
 *
 * Output sample k lies at exactly k / toHz seconds, with silence before and after the input. For n input samples
 * there are ceil(n · toHz / fromHz) output samples, the same bit for bit however the input is cut up.
 */
export class Resampler {
  /** Input samples of look-ahead that an output sample waits for. */
  readonly delaySamples: number;
  /** How many input samples come before time 0. */
  readonly leadSamples: number;

  // The clock counts ticks, of which both sample periods are whole numbers, so it cannot drift.
  private readonly ticksPerInput: number;
  private readonly ticksPerOutput: number;
  private readonly tapCount: number;
  private readonly phaseCount: number;
  private readonly table: Float64Array;
  private readonly history: Float64Array;
  private historyLength: number;
  /** The next output's first tap in `history`. */
  private firstTap = 0;
  /** How far the next output lies past the input sample at or before it. */
  private offsetTicks: number;

  /** With `outputLead`, so many output samples come before time 0, and the input is to start `leadSamples` before it. */
  constructor(fromHz: number, toHz: number, outputLead = 0) {
    if (!(Number.isInteger(fromHz) && Number.isInteger(toHz) && fromHz > 0 && toHz > 0)) {
      throw new RangeError(`sample rates must be positive integers, not ${fromHz} and ${toHz}`);
    }
    const divisor = greatestCommonDivisor(fromHz, toHz);
    this.ticksPerInput = toHz / divisor;
    this.ticksPerOutput = fromHz / divisor;
    this.leadSamples = Math.ceil((outputLead * this.ticksPerOutput) / this.ticksPerInput);
    this.offsetTicks = this.leadSamples * this.ticksPerInput - outputLead * this.ticksPerOutput;

    const lowerHz = Math.min(fromHz, toHz);
    // Even, so that the taps come in the fours that `dot` takes.
    this.delaySamples = fromHz === toHz ? 0 : 2 * Math.ceil((HALF_WIDTH_SAMPLES * fromHz) / (2 * lowerHz));
    this.tapCount = 2 * this.delaySamples;
    const interpolatedPhases = Math.ceil((INTERPOLATED_PHASES * lowerHz) / fromHz);
    const isExact = this.ticksPerInput * this.tapCount <= MAX_EXACT_COEFFICIENTS;
    this.phaseCount = isExact ? this.ticksPerInput : Math.min(this.ticksPerInput, interpolatedPhases);
    this.table = polyphaseTable(this.phaseCount, this.tapCount, lowerHz / fromHz);
    this.history = new Float64Array(this.tapCount + Math.max(BLOCK_SAMPLES, this.tapCount));
    this.historyLength = this.delaySamples - 1;
  }

  /** Returns, in a new array, every output sample that the input so far determines. */
  push(samples: Float32Array): Float32Array {
    if (this.tapCount === 0) return samples.slice();
    const output = new Float32Array(this.countReady(this.historyLength + samples.length));
    let readCount = 0;
    let writtenCount = 0;
    while (readCount < samples.length) {
      if (this.historyLength === this.history.length) this.dropUsedHistory();
      const block = samples.subarray(readCount, readCount + this.history.length - this.historyLength);
      this.history.set(block, this.historyLength);
      this.historyLength += block.length;
      readCount += block.length;
      const readyCount = this.countReady(this.historyLength);
      this.filter(output, writtenCount, writtenCount + readyCount);
      writtenCount += readyCount;
    }
    return output;
  }

  /** Returns the output that was waiting for look-ahead. Call it once, last. */
  end(): Float32Array {
    return this.push(new Float32Array(this.delaySamples));
  }

  private countReady(historyLength: number): number {
    const windowCount = historyLength - this.firstTap - this.tapCount + 1;
    return Math.max(0, Math.ceil((windowCount * this.ticksPerInput - this.offsetTicks) / this.ticksPerOutput));
  }

  private dropUsedHistory(): void {
    this.history.copyWithin(0, this.firstTap, this.historyLength);
    this.historyLength -= this.firstTap;
    this.firstTap = 0;
  }

  private filter(output: Float32Array, start: number, end: number): void {
    const { table, history, tapCount, phaseCount, ticksPerInput, ticksPerOutput } = this;
    const stepSamples = Math.floor(ticksPerOutput / ticksPerInput);
    const stepTicks = ticksPerOutput % ticksPerInput;
    let { firstTap, offsetTicks } = this;
    for (let k = start; k < end; k++) {
      if (phaseCount === ticksPerInput) {
        output[k] = dot(table, offsetTicks * tapCount, history, firstTap, tapCount);
      } else {
        const phase = (offsetTicks * phaseCount) / ticksPerInput;
        const row = Math.floor(phase);
        const before = dot(table, row * tapCount, history, firstTap, tapCount);
        const after = dot(table, (row + 1) * tapCount, history, firstTap, tapCount);
        output[k] = before + (phase - row) * (after - before);
      }
      firstTap += stepSamples;
      offsetTicks += stepTicks;
      if (offsetTicks >= ticksPerInput) {
        offsetTicks -= ticksPerInput;
        firstTap++;
      }
    }
    this.firstTap = firstTap;
    this.offsetTicks = offsetTicks;
  }
}

/** Resamples a whole signal; see {@link Resampler}. */
export function resample(samples: Float32Array, fromHz: number, toHz: number): Float32Array {
  const resampler = new Resampler(fromHz, toHz);
  const body = resampler.push(samples);
  const tail = resampler.end();
  const output = new Float32Array(body.length + tail.length);
  output.set(body);
  output.set(tail, body.length);
  return output;
}

/** Row p is the kernel for an output p / phaseCount past an input sample; one more row closes the interpolation. */
function polyphaseTable(phaseCount: number, tapCount: number, lowerRateShare: number): Float64Array {
  const table = new Float64Array((phaseCount + 1) * tapCount);
  for (let phase = 0; phase <= phaseCount; phase++) {
    const row = table.subarray(phase * tapCount, (phase + 1) * tapCount);
    let sum = 0;
    for (let tap = 0; tap < tapCount; tap++) {
      row[tap] = kernel((tap + 1 - tapCount / 2 - phase / phaseCount) * lowerRateShare);
      sum += row[tap];
    }
    // Unit gain in every row, so that a constant stays constant.
    for (let tap = 0; tap < tapCount; tap++) row[tap] /= sum;
  }
  return table;
}

/** The unscaled impulse response, `time` samples of the lower rate from its centre. */
function kernel(time: number): number {
  const position = time / HALF_WIDTH_SAMPLES;
  if (Math.abs(position) >= 1) return 0;
  const angle = Math.PI * CUTOFF_SHARE * time;
  const sinc = angle === 0 ? 1 : Math.sin(angle) / angle;
  return sinc * besselI0(KAISER_BETA * Math.sqrt(1 - position * position));
}

function besselI0(x: number): number {
  let sum = 1;
  for (let k = 1, term = 1; term > 1e-12 * sum; k++) {
    term *= (x * x) / (4 * k * k);
    sum += term;
  }
  return sum;
}

/** Four running sums, so that the additions do not wait for one another. */
function dot(a: Float64Array, aStart: number, b: Float64Array, bStart: number, count: number): number {
  let sum0 = 0;
  let sum1 = 0;
  let sum2 = 0;
  let sum3 = 0;
  for (let i = aStart, j = bStart, end = aStart + count; i < end; i += 4, j += 4) {
    sum0 += a[i] * b[j];
    sum1 += a[i + 1] * b[j + 1];
    sum2 += a[i + 2] * b[j + 2];
    sum3 += a[i + 3] * b[j + 3];
  }
  return sum0 + sum1 + (sum2 + sum3);
}

function greatestCommonDivisor(a: number, b: number): number {
  return b === 0 ? a : greatestCommonDivisor(b, a % b);
}
