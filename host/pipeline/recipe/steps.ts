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
    .strictObject({
      step: z.literal('averageReference'),
      minElectrodes: z
        .int()
        .min(2)
        .optional()
        .describe('On a headset with fewer electrodes than this, the step is left out.'),
    })
    .describe('Subtracts the mean of all electrodes from each of them.'),
  z
    .strictObject({
      step: z.literal('cancelEcg'),
      channel: z.string().trim().min(1).max(256).describe('The name of the ECG channel.'),
      taps: z.int().min(1).max(32).default(2),
      adaptSeconds: z
        .number()
        .min(2)
        .max(120)
        .default(8)
        .describe(
          'The time constant of the filter. A longer one distorts the EEG less, but adapts more slowly.',
        ),
    })
    .describe(
      'Subtracts from each electrode the heartbeat that an adaptive filter predicts from the ECG.',
    ),
  z
    .strictObject({
      step: z.literal('removeBlinks'),
      thresholdMicrovolts: z.number().min(1).max(10_000).default(35),
    })
    .describe('Removes waves below about 8 Hz whose wavelet coefficients exceed the threshold.'),
]);

export type Step = z.infer<typeof stepSchema>;
export type StepOf<Name extends Step['step']> = Extract<Step, { step: Name }>;
