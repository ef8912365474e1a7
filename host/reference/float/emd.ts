// Empirical mode decomposition (EMD) in floating point.

import { Envelopes } from './envelopes.ts';
import { newSignal } from './simd/scratch.ts';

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
