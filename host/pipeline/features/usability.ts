// The limits within which a prediction is usable. What is normal depends on the amplifier and on
// how close its electrodes lie, so the limits are taken from the training windows.

import type { Plan } from '../../../codegen/plan/plan.ts';
import { type Limits, type Reason, REASONS } from '../../../codegen/plan/usability.ts';
import type { SignalChecks } from '../../reference/integer/usability.ts';
import { COUNT_EXPONENT, NOVELTY_ONE } from '../encoding.ts';

/** Multiples of the golden ratio spread evenly, and fall in step with no rhythm. */
const SKETCH_STEP = (Math.sqrt(5) - 1) / 2;

/** Electrodes that lie this far apart are not bridged, whatever the training data. */
const FAR_APART_MICROVOLTS = 6;

/** The usable amplitudes, as multiples of the training windows' median. */
const [QUIETEST, LOUDEST] = [1 / 4, 10];

const MOST_NOVELTY = 1.5;

/** For a pipeline with no model yet. It measures all that `learnLimits` needs. */
export function planUsability(windowSamples: number): Plan['usability'] {
  const bridged = FAR_APART_MICROVOLTS * 2 ** -COUNT_EXPONENT;
  const limits = { bridged, quiet: 0, loud: 2 ** 30, humming: 0, novelty: NOVELTY_ONE };
  return { sketchStride: Math.round(SKETCH_STEP * windowSamples) | 1, limits };
}

export function learnLimits(windows: SignalChecks[], electrodes: number): Limits {
  const quantile = (check: keyof SignalChecks, share: number): number =>
    Int32Array.from(windows, (checks) => checks[check]).sort()[Math.floor(share * windows.length)];
  const amplitude = quantile('amplitude', 0.5);
  return {
    bridged: Math.ceil(quantile('closest', 0.1) / 2),
    quiet: Math.floor(QUIETEST * amplitude),
    loud: LOUDEST * amplitude,
    humming: Math.max(Math.floor(electrodes / 2), quantile('humming', 0.95)),
    novelty: MOST_NOVELTY * NOVELTY_ONE,
  };
}

export function reasonNames(bits: number): Reason[] {
  return REASONS.filter((_, bit) => bits & (1 << bit));
}
