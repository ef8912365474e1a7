// Natural cubic splines in fixed point, for the envelopes of EMD.

import { divideFloor, ONE, polynomial, saturate } from './arithmetic.ts';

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
export function spline(positions: number[], values: number[]): Int32Array {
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
