// Empirical mode decomposition (EMD) in fixed point, with natural cubic splines as envelopes.

import {
  divideFloor,
  narrow,
  ONE,
  polynomial,
  saturate,
  type Scaled,
  sumOfSquares,
} from './arithmetic.ts';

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

const Q15_ONE = 2 ** 15;
const SLOPE_BITS = 5;

/** Solves the tridiagonal system for a natural spline's slopes, which get 5 fraction bits. */
function slopesAt(widths: number[], values: number[]): number[] {
  const chords = widths.map((width, i) =>
    Math.trunc(((values[i + 1] - values[i]) * 2 ** SLOPE_BITS) / width),
  );
  const inverseOf = (taken: number): number => Math.floor(Q15_ONE ** 2 / (2 * Q15_ONE - taken));
  const last = widths.length;

  const couplings = [Q15_ONE / 2];
  const slopes = [Math.floor(1.5 * chords[0])];
  for (let i = 1; i < last; i++) {
    const weight = Math.floor((widths[i] * Q15_ONE) / (widths[i - 1] + widths[i]));
    const inverse = inverseOf(divideFloor(weight * couplings[i - 1], 15));
    const chord = weight * chords[i - 1] + (Q15_ONE - weight) * chords[i];
    slopes[i] = divideFloor(divideFloor(3 * chord - weight * slopes[i - 1], 15) * inverse, 15);
    couplings[i] = divideFloor((Q15_ONE - weight) * inverse, 15);
  }
  const remaining = 3 * chords[last - 1] - slopes[last - 1];
  slopes[last] = divideFloor(remaining * inverseOf(couplings[last - 1]), 15);
  for (let i = last - 1; i >= 0; i--) slopes[i] -= divideFloor(slopes[i + 1] * couplings[i], 15);
  return slopes;
}

/** A natural cubic spline at every sample. The first position is 0. */
function spline(positions: number[], values: number[]): Int32Array {
  const widths = positions.slice(1).map((position, i) => position - positions[i]);
  const slopes = slopesAt(widths, values);
  const curve = new Int32Array(positions[widths.length] + 1).fill(values[widths.length]);
  widths.forEach((width, i) => {
    const leaving = divideFloor(saturate(slopes[i] * width, 32), SLOPE_BITS);
    const arriving = divideFloor(saturate(slopes[i + 1] * width, 32), SLOPE_BITS);
    const rise = values[i + 1] - values[i];
    // The segment's cubic about its middle.
    const c3 = leaving + arriving - 2 * rise;
    const c2 = divideFloor(arriving - leaving, 1);
    const c1 = rise - divideFloor(c3, 2);
    const c0 = divideFloor(values[i] + values[i + 1], 1) - divideFloor(c2, 2);
    const cubic = [c0, c1, c2, c3];
    const step = Math.floor((2 ** 32 - 1) / width);
    for (let k = 0; k < width; k++) {
      curve[positions[i] + k] = polynomial(cubic, divideFloor(k * step, 16) - ONE / 2);
    }
  });
  return curve;
}
