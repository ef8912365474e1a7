// Empirical mode decomposition (EMD) in fixed point.

import { divideFloor, narrow, saturate, type Scaled, sumOfSquares } from './arithmetic.ts';
import { spline } from './spline.ts';

const EXTRA_BITS = 3;

function meanEnvelope(signal: Int32Array): Int32Array | undefined {
  const knots = envelopeKnots(signal);
  if (!knots) return undefined;
  const [upper, lower] = knots.map(({ positions, values }) => spline(positions, values));
  for (let i = 0; i < upper.length; i++) upper[i] = divideFloor(upper[i] + lower[i], 1);
  return upper;
}

function subtract(a: Int32Array, b: Int32Array): Int32Array {
  const difference = new Int32Array(a.length);
  for (let i = 0; i < a.length; i++) difference[i] = saturate(a[i] - b[i], 21);
  return difference;
}

function sift(residue: Int32Array, maxSifts: number, stopRatio: number): Int32Array {
  let mode = residue;
  for (let sifts = 0; sifts < maxSifts; sifts++) {
    const mean = meanEnvelope(mode);
    if (!mean) return sifts === 0 ? new Int32Array(mode.length) : mode;
    const settled = sumOfSquares(mean) * BigInt(stopRatio) < sumOfSquares(mode);
    mode = subtract(mode, mean);
    if (settled) break;
  }
  return mode;
}

export function* intrinsicModes(
  window: Scaled,
  maxSifts: number,
  stopRatio: number,
): Generator<Scaled> {
  let residue: Int32Array = window.samples.map((sample) => sample * 2 ** EXTRA_BITS);
  for (;;) {
    const mode = sift(residue, maxSifts, stopRatio);
    yield narrow({ samples: mode, exponent: window.exponent - EXTRA_BITS });
    residue = subtract(residue, mode);
  }
}

interface Knots {
  positions: number[];
  values: number[];
}

/**
 * The knots of the upper and the lower envelope: the maxima or minima, and both ends. Undefined if
 * either has under two extrema. A plateau's extremum is its last sample. An end takes the value of
 * the nearest extremum, unless the signal there is beyond it.
 */
export function envelopeKnots(signal: ArrayLike<number>): [Knots, Knots] | undefined {
  const maxima: number[] = [];
  const minima: number[] = [];
  let direction = 0;
  for (let i = 0; i + 1 < signal.length; i++) {
    const step = Math.sign(signal[i + 1] - signal[i]);
    if (step === 0) continue;
    if (step === -direction) (direction > 0 ? maxima : minima).push(i);
    direction = step;
  }
  if (maxima.length < 2 || minima.length < 2) return undefined;

  const end = signal.length - 1;
  const withEnds = (extrema: number[], outermost: (a: number, b: number) => number): Knots => {
    const values = extrema.map((position) => signal[position]);
    const first = outermost(signal[0], values[0]);
    const last = outermost(signal[end], values[values.length - 1]);
    return { positions: [0, ...extrema, end], values: [first, ...values, last] };
  };
  return [withEnds(maxima, Math.max), withEnds(minima, Math.min)];
}
