import { envelopeKnots, type Knots } from '../envelope-knots.ts';
import { energy } from './statistics.ts';

/** Adds half of the natural cubic spline through the knots, solved for its second derivatives. */
function addHalfSpline(sum: Float64Array, { positions, values }: Knots): void {
  const last = positions.length - 1;
  const width = (i: number): number => positions[i + 1] - positions[i];
  const chord = (i: number): number => (values[i + 1] - values[i]) / width(i);
  const couplings = new Float64Array(last + 1);
  const bends = new Float64Array(last + 1);
  for (let i = 1; i < last; i++) {
    const pivot = 2 * (width(i - 1) + width(i)) - width(i - 1) * couplings[i - 1];
    couplings[i] = width(i) / pivot;
    bends[i] = (6 * (chord(i) - chord(i - 1)) - width(i - 1) * bends[i - 1]) / pivot;
  }
  for (let i = last - 1; i >= 0; i--) {
    bends[i] -= couplings[i] * bends[i + 1];
    const slope = chord(i) - (width(i) * (2 * bends[i] + bends[i + 1])) / 6;
    const jerk = (bends[i + 1] - bends[i]) / width(i);
    for (let t = 0; t < width(i); t++) {
      sum[positions[i] + t] += (values[i] + t * (slope + t * (bends[i] / 2 + (t * jerk) / 6))) / 2;
    }
  }
  sum[positions[last]] += values[last] / 2;
}

function subtract(a: Float64Array, b: Float64Array): Float64Array {
  const difference = new Float64Array(a.length);
  for (let i = 0; i < a.length; i++) difference[i] = a[i] - b[i];
  return difference;
}

/** IMF 1, IMF 2 and so on. Once only a trend is left, they are zero. */
export function* intrinsicModes(
  signal: Float64Array,
  maxSifts: number,
  stopRatio: number,
): Generator<Float64Array> {
  for (let residue = signal; ;) {
    let mode: Float64Array | undefined;
    for (let sifts = 0, settled = false; sifts < maxSifts && !settled; sifts++) {
      const sifted: Float64Array = mode ?? residue;
      const knots = envelopeKnots(sifted);
      if (!knots) break;
      const mean = new Float64Array(signal.length);
      for (const side of knots) addHalfSpline(mean, side);
      settled = energy(mean) * stopRatio < energy(sifted);
      mode = subtract(sifted, mean);
    }
    yield mode ?? new Float64Array(signal.length);
    if (mode) residue = subtract(residue, mode);
  }
}
