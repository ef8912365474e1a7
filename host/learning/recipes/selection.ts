// The part of a recipe that says how to choose among its features.

import { z } from 'zod';

const isAmount = (keep: number): boolean => keep > 0 && (keep < 1 || Number.isInteger(keep));

const amountOf = (things: string): z.ZodNumber =>
  z
    .number()
    .refine(isAmount, 'give a share between 0 and 1, or a whole number')
    .describe(`How many ${things} to keep: a share below 1, or a count.`);

const split = z
  .enum(['subject', 'session', 'trial', 'blocked'])
  .default('subject')
  .describe(
    'What validation holds out. With too few subjects it holds out sessions, with too few of those trials, and with too few trials, blocks of time.',
  );

export const selectionSchema = z
  .discriminatedUnion('method', [
    z
      .strictObject({
        method: z.literal('forward'),
        keep: amountOf('kinds of feature').optional(),
        split,
      })
      .describe(
        'Ranks the kinds of feature by their own PCC, and adds them in that order while the score rises.',
      ),
    z
      .strictObject({
        method: z.literal('electrodes'),
        keep: amountOf('electrodes').optional(),
        split,
      })
      .describe('Repeatedly removes the electrodes whose removal lowers the score least.'),
    z
      .strictObject({
        method: z.literal('rfe'),
        keep: amountOf('features').default(0.25),
        step: z
          .number()
          .min(0)
          .max(0.5)
          .default(0.1)
          .describe(
            'The share of the remaining features that each round removes. 0 removes one at a time.',
          ),
        c: z
          .number()
          .positive()
          .max(10_000)
          .default(1)
          .describe('The C of the linear SVM that ranks the features.'),
      })
      .describe('Repeatedly removes the features with the smallest weights in a linear SVM.'),
    z
      .strictObject({ method: z.literal('pca'), keep: amountOf('components').default(0.25) })
      .describe('Projects the features onto their principal components.'),
  ])
  .describe(
    'Chooses among the features. It is fitted on the training windows alone, separately in each fold.',
  );

export type Selection = z.infer<typeof selectionSchema>;

/** Turns a `keep` setting, a share or a count, into a count from 1 to `available`. */
export function countToKeep(keep: number, available: number): number {
  return Math.min(keep < 1 ? Math.max(Math.round(keep * available), 1) : keep, available);
}
