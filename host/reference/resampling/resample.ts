// Polyphase resampling of recordings on the host.

import { convergents } from './signal-format.ts';

/** The filter of scipy.signal.resample_poly: a sinc of ten lobes a side under a Kaiser window. */
const LOBES = 10;
const KAISER_BETA = 5;

/** Bounds the terms of the rates' ratio, and so the filter's size. The error is under 50 ppm. */
const MAX_TERM = 20_000;

/** The modified Bessel function of order zero, by its power series. */
export function besselI0(x: number): number {
  let sum = 1;
  for (let k = 1, term = 1; term > sum * Number.EPSILON; k++) {
    term *= (x / (2 * k)) ** 2;
    sum += term;
  }
  return sum;
}

interface Phase {
  /** Where the first tap falls, counted from the last input sample at or before the output. */
  offset: number;
  taps: Float64Array;
}

/**
 * Each phase is scaled to a gain of exactly one at 0 Hz. SciPy scales only their total, which
 * turns an electrode's offset into a ripple that can be larger than the EEG.
 */
function designPhases(up: number, down: number): Phase[] {
  const lobe = Math.max(up, down);
  const reach = LOBES * lobe;
  return Array.from({ length: up }, (_, phase) => {
    const offset = Math.ceil((phase - reach) / up);
    const length = Math.floor((phase + reach) / up) - offset + 1;
    const taps = Float64Array.from({ length }, (_, tap) => {
      const distance = (offset + tap) * up - phase;
      const angle = (Math.PI * distance) / lobe;
      const window = besselI0(KAISER_BETA * Math.sqrt(1 - (distance / reach) ** 2));
      return distance === 0 ? window : (window * Math.sin(angle)) / angle;
    });
    const gain = taps.reduce((sum, tap) => sum + tap, 0);
    return { offset, taps: taps.map((tap) => tap / gain) };
  });
}

export type Resampler = (samples: Float64Array) => Float64Array;

/** An anti-aliased change of rate with no delay. At equal rates it returns its input. */
export function resampler(fromRate: number, toRate: number): Resampler {
  const [up, down] = [...convergents(toRate / fromRate, MAX_TERM)].at(-1) ?? [1, 0];
  if (up === down) return (samples) => samples;
  const phases = designPhases(up, down);
  const margin = 1 - phases[0].offset;

  return (samples) => {
    // Pad with the end values, not zeros, so that a DC offset does not ring at the edges.
    const padded = new Float64Array(samples.length + 2 * margin);
    padded.fill(samples[0], 0, margin).fill(samples[samples.length - 1], margin + samples.length);
    padded.set(samples, margin);

    const output = new Float64Array(Math.ceil((samples.length * up) / down));
    for (let index = 0; index < output.length; index++) {
      const { offset, taps } = phases[(index * down) % up];
      const first = margin + Math.floor((index * down) / up) + offset;
      let sum = 0;
      for (let tap = 0; tap < taps.length; tap++) sum += taps[tap] * padded[first + tap];
      output[index] = sum;
    }
    return output;
  };
}
