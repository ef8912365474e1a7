// Plans the resampling in an exported library, which takes frames at the amplifier's rate.

import type { Plan } from '../../../codegen/plan/plan.ts';
import { reachOf, strideOf } from '../../reference/resampling/conversion.ts';
import { InputError } from '../../support/errors.ts';
import { FASTEST_SOURCE, SLOWEST_SOURCE } from '../../device/protocol/signal-format.ts';

export interface InputRate {
  hertz: number;
  stride: number;
  resamplerBytes: number;
}

export function planInputRate(plan: Plan, hertz: number, source: string): InputRate {
  const { sampleRate, hopSamples, channels } = plan;
  // One input frame must not span more than a hop, because a push reports at most one window.
  const least = Math.ceil(sampleRate * Math.max(SLOWEST_SOURCE, 1 / hopSamples));
  const greatest = sampleRate * FASTEST_SOURCE;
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
