// The settings of the preprocessing steps, as a recipe gives them.

import { z } from 'zod';

export const stepSchema = z.discriminatedUnion('step', [
  z
    .strictObject({ step: z.literal('detrend'), cutoffHz: z.number().min(0.05).default(0.5) })
    .describe('Removes offset and drift with a second-order Butterworth high-pass filter.'),
  z
    .strictObject({
      step: z.literal('notch'),
      hz: z.number().positive().default(50),
      quality: z.number().min(1).max(100).default(30),
    })
    .describe('Removes mains hum. The notch is hz / quality wide.'),
  z
    .strictObject({ step: z.literal('averageReference') })
    .describe('Takes the mean of the electrodes from each of them.'),
]);

export type Step = z.infer<typeof stepSchema>;
