// The library takes frames at the amplifier's rate, and converts them as a board does.

import type { Plan } from '../../../codegen/plan/plan.ts';
import { reachOf, strideOf } from '../../reference/resampling/conversion.ts';
import { InputError } from '../../support/errors.ts';

/** Those of firmware/signal/signal_format.c: the source's rate over the model's. */
const LEAST_RATIO = 1 / 4;
const GREATEST_RATIO = 16;

export interface InputRate {
  hertz: number;
  stride: number;
  resamplerBytes: number;
}

export function planInputRate(plan: Plan, hertz: number, source: string): InputRate {
  const { sampleRate, hopSamples, channels } = plan;
  // A frame that spanned more than a hop could complete two windows, and a push reports one.
  const least = Math.ceil(sampleRate * Math.max(LEAST_RATIO, 1 / hopSamples));
  const greatest = sampleRate * GREATEST_RATIO;
  if (hertz < least || hertz > greatest) {
    throw new InputError(
      `${source} runs at ${sampleRate} Hz, and cannot take input at ${hertz} Hz. ` +
        `Give an --input-rate from ${least} to ${greatest}, or train at another rate.`,
    );
  }
  const stride = strideOf(hertz, sampleRate);
  const taps = 2 * reachOf(stride);
  return { hertz, stride, resamplerBytes: 4 * taps * (1 + channels.length) };
}
