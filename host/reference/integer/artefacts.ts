// Artefact removal in fixed point: common average, adaptive cancelling and wavelet thresholds.

import { divideFloor, divideRound, saturate } from './arithmetic.ts';

/** A floor on the reference's power, in µV², so that a silent reference cannot cause huge steps. */
const LEAST_POWER = 100 ** 2;

/** The mean is rounded towards zero. */
export function removeMean(channels: Int32Array[]): Int32Array[] {
  const means = channels[0].map((_, i) =>
    Math.trunc(channels.reduce((sum, samples) => sum + samples[i], 0) / channels.length),
  );
  return channels.map((samples) => samples.map((sample, i) => saturate(sample - means[i], 32)));
}

/** Normalised least mean squares. The reference is taken in whole µV, and the weights are Q24. */
export function cancelReference(
  samples: Int32Array,
  reference: Int32Array,
  { taps, memoryBits }: { taps: number; memoryBits: number },
): Int32Array {
  let recent = new Array<number>(taps).fill(0);
  let weights = recent;
  let power = 0;
  return samples.map((sample, i) => {
    recent = [saturate(divideFloor(reference[i], 9), 16), ...recent.slice(0, -1)];
    power += divideFloor(recent[0] ** 2 - power, memoryBits);
    const usual = BigInt(Math.max(power, LEAST_POWER) * taps) * 2n ** BigInt(memoryBits);
    const gain = Number(2n ** 48n / (usual + BigInt(recent.reduce((sum, x) => sum + x * x, 0))));
    const estimate = weights.reduce((sum, weight, k) => sum + weight * recent[k], 0);
    const error = saturate(sample - divideFloor(estimate, 15), 32);
    const step = divideFloor(saturate(error, 17) * gain, 17);
    weights = weights.map((weight, k) => saturate(weight + divideRound(step * recent[k], 16), 32));
    return error;
  });
}

/** Subtracts the signal rebuilt from large Haar coefficients. The delay is 2 spans - 1 samples. */
export function thresholdWavelet(
  samples: Int32Array,
  { spanBits, threshold }: { spanBits: number; threshold: number },
): Int32Array {
  const span = 2 ** spanBits;
  const sums = movingSums(samples, span);
  const [approximation, detail] = [1, -1].map((sign) =>
    sums
      .map((sum, i) => divideFloor(sum + sign * (sums[i - span] ?? 0), spanBits + 1))
      .map((coefficient) => (Math.abs(coefficient) > threshold ? coefficient : 0)),
  );
  const half = (i: number, sign: number): number =>
    i < 0 ? 0 : divideFloor(approximation[i] + sign * detail[i], 1);
  const levels = sums.map((_, i) => saturate(half(i, -1) + half(i - span, 1), 32));
  return Int32Array.from(movingSums(levels, span), (artefact, i) =>
    saturate((samples[i - 2 * span + 1] ?? 0) - divideFloor(artefact, spanBits), 32),
  );
}

function movingSums(values: ArrayLike<number>, span: number): Float64Array {
  const sums = new Float64Array(values.length);
  for (let i = 0; i < sums.length; i++)
    for (let at = Math.max(i - span + 1, 0); at <= i; at++) sums[i] += values[at];
  return sums;
}
