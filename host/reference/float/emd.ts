// Empirical mode decomposition (EMD) in floating point.

import { newSignal } from './simd/scratch.ts';

/** A natural cubic spline through a signal's maxima, or through its minima. */
class Envelope {
  /** The knots: the signal's first sample, its extrema, and its last sample. */
  readonly positions: Int32Array;
  private readonly values: Float64Array;
  private readonly chords: Float64Array;
  private readonly couplings: Float64Array;
  /** Sixths of the second derivatives. */
  private readonly bends: Float64Array;

  /** `side` is 1 for the upper envelope, and -1 for the lower. */
  constructor(
    length: number,
    private readonly side: number,
  ) {
    this.positions = new Int32Array(length + 2);
    this.values = new Float64Array(length + 2);
    this.chords = new Float64Array(length + 2);
    this.couplings = new Float64Array(length + 2);
    this.bends = new Float64Array(length + 2);
  }

  /** Adds half the spline to `sum`. Knot number `last` is placed on the signal's last sample. */
  addHalf(sum: Float64Array, signal: Float64Array, last: number): void {
    const { positions, values, chords, couplings, bends, side } = this;
    positions[last] = signal.length - 1;
    for (let i = 0; i <= last; i++) values[i] = signal[positions[i]] / 2;
    // An end lies level with the nearest extremum, unless the signal there is beyond it.
    values[0] = side * Math.max(side * values[0], side * values[1]);
    values[last] = side * Math.max(side * values[last], side * values[last - 1]);

    chords[0] = (values[1] - values[0]) / positions[1];
    for (let i = 1, coupling = 0, bend = 0; i < last; i++) {
      const before = positions[i] - positions[i - 1];
      const after = positions[i + 1] - positions[i];
      const pivot = 2 * (before + after) - before * coupling;
      chords[i] = (values[i + 1] - values[i]) / after;
      couplings[i] = coupling = after / pivot;
      bends[i] = bend = (chords[i] - chords[i - 1] - before * bend) / pivot;
    }
    for (let i = last - 1, nextBend = 0; i >= 0; i--) {
      const start = positions[i];
      const width = positions[i + 1] - start;
      const bend = bends[i] - couplings[i] * nextBend;
      const value = values[i];
      const slope = chords[i] - width * (2 * bend + nextBend);
      const cubic = (nextBend - bend) / width;
      for (let t = 0; t < width; t++) {
        sum[start + t] += value + t * (slope + t * (3 * bend + t * cubic));
      }
      nextBend = bend;
    }
    sum[signal.length - 1] += values[last];
  }
}

/** The mean of both envelopes, for signals of one length. It is a hot path, so it reuses buffers. */
export class Envelopes {
  readonly mean: Float64Array;
  private readonly upper: Envelope;
  private readonly lower: Envelope;

  constructor(length: number) {
    this.mean = new Float64Array(length);
    this.upper = new Envelope(length, 1);
    this.lower = new Envelope(length, -1);
  }

  /**
   * Sets `mean`, unless the signal has under two maxima or minima. A plateau's extremum is its last
   * sample.
   */
  computeMean(signal: Float64Array): boolean {
    const [maxima, minima] = [this.upper.positions, this.lower.positions];
    let nextMaximum = 1;
    let nextMinimum = 1;
    // Branch-free, since extrema are unpredictable: write each index, and advance at an extremum.
    for (let i = 0, rising = 0, falling = 0; i + 1 < signal.length; i++) {
      const rises = Number(signal[i + 1] > signal[i]);
      const falls = Number(signal[i + 1] < signal[i]);
      maxima[nextMaximum] = minima[nextMinimum] = i;
      nextMaximum += rising & falls;
      nextMinimum += falling & rises;
      rising = rises | (rising & ~falls);
      falling = falls | (falling & ~rises);
    }
    if (nextMaximum < 3 || nextMinimum < 3) return false;
    this.mean.fill(0);
    this.upper.addHalf(this.mean, signal, nextMaximum);
    this.lower.addHalf(this.mean, signal, nextMinimum);
    return true;
  }
}

let envelopes = new Envelopes(0);

/** Subtracts the envelopes' mean. True once its energy is under 1 / stopRatio of the mode's. */
function sift(mode: Float64Array, mean: Float64Array, stopRatio: number): boolean {
  let meanEnergy = 0;
  let modeEnergy = 0;
  for (let i = 0; i < mode.length; i++) {
    meanEnergy += mean[i] * mean[i];
    modeEnergy += mode[i] * mode[i];
    mode[i] -= mean[i];
  }
  return meanEnergy * stopRatio < modeEnergy;
}

function takeMode(residue: Float64Array, maxSifts: number, stopRatio: number): Float64Array {
  if (envelopes.mean.length !== residue.length) envelopes = new Envelopes(residue.length);
  const mode = newSignal(residue.length);
  mode.set(residue);
  let sifts = 0;
  for (let settled = false; sifts < maxSifts && !settled && envelopes.computeMean(mode); sifts++) {
    settled = sift(mode, envelopes.mean, stopRatio);
  }
  if (sifts === 0) return mode.fill(0);
  for (let i = 0; i < mode.length; i++) residue[i] -= mode[i];
  return mode;
}

/** IMF 1, IMF 2 and so on. Once only a trend is left, they are zero. */
export function* intrinsicModes(
  signal: Float64Array,
  maxSifts: number,
  stopRatio: number,
): Generator<Float64Array> {
  const residue = newSignal(signal.length);
  residue.set(signal);
  for (;;) yield takeMode(residue, maxSifts, stopRatio);
}
