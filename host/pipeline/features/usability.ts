// The limits within which a prediction is usable. What is normal depends on the amplifier and on
// how close its electrodes lie, so the limits are taken from the training windows.

import type { Plan } from '../../../codegen/plan/plan.ts';
import { type Limits, type Reason, REASONS } from '../../../codegen/plan/usability.ts';
import type { SignalChecks } from '../../reference/integer/usability.ts';
import { COUNT_EXPONENT, NOVELTY_ONE } from '../encoding.ts';

/** Multiples of the golden ratio spread evenly, and fall in step with no rhythm. */
const SKETCH_STEP = (Math.sqrt(5) - 1) / 2;

/** A distance of 6 µV, in counts. Electrodes are never called bridged at over half of it. */
const FAR_APART = 6 * 2 ** -COUNT_EXPONENT;

/**
 * In Q8. The closest two of several independent noises lie about twice their amplitude apart, and
 * neighbours on a head less than once. A few distant electrodes can be as unrelated as noise, so
 * the check is kept only if it passes nearly all of the training windows.
 */
const UNRELATED = 1.125 * 256;
const MOST_UNRELATED_SHARE = 0.02;

/** The usable amplitudes, as multiples of the training windows' median. */
const [QUIETEST, LOUDEST] = [1 / 4, 10];

const MOST_NOVELTY = 1.4;

/** For a pipeline with no model yet. It measures all that `learnLimits` needs. */
export function planUsability(windowSamples: number): Plan['usability'] {
  const limits = {
    bridged: FAR_APART,
    unrelated: UNRELATED,
    quiet: 0,
    loud: 2 ** 30,
    humming: 0,
    novelty: NOVELTY_ONE,
  };
  return { sketchStride: Math.round(SKETCH_STEP * windowSamples) | 1, limits };
}

export function learnLimits(windows: SignalChecks[], electrodes: number): Limits {
  const quantile = (share: number, of: (checks: SignalChecks) => number): number =>
    Float64Array.from(windows, of).sort()[Math.floor(share * windows.length)];
  const amplitude = quantile(0.5, (checks) => checks.amplitude);
  const unrelated = windows.filter(({ faults }) => reasonNames(faults).includes('unrelated'));
  return {
    bridged: Math.ceil(quantile(0.1, ({ closest }) => closest) / 2),
    unrelated: unrelated.length <= MOST_UNRELATED_SHARE * windows.length ? UNRELATED : 0,
    quiet: Math.floor(QUIETEST * amplitude),
    loud: LOUDEST * amplitude,
    humming: Math.max(
      Math.floor(electrodes / 2),
      quantile(0.95, ({ humming }) => humming),
    ),
    novelty: Math.round(MOST_NOVELTY * NOVELTY_ONE),
  };
}

export function reasonNames(bits: number): Reason[] {
  return REASONS.filter((_, bit) => bits & (1 << bit));
}
