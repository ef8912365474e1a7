// The part of a recipe that says how to choose among its features.

import { z } from 'zod';

export const isAmount = (keep: number): boolean => keep > 0 && (keep < 1 || Number.isInteger(keep));

const amountOf = (things: string): z.ZodNumber =>
  z
    .number()
    .refine(isAmount, 'give a share between 0 and 1, or a whole number')
    .describe(`How many ${things} stay: a share below 1, or a count.`);

const split = z
  .enum(['subject', 'trial', 'blocked'])
  .default('subject')
  .describe('What validation holds out. Too few subjects give way to trials, and those to blocks.');

export const selectionSchema = z
  .discriminatedUnion('method', [
    z
      .strictObject({
        method: z.literal('forward'),
        keep: amountOf('kinds of feature').optional(),
        split,
      })
      .describe('Adds kinds of feature in the order of their PCC, while the score rises.'),
    z
      .strictObject({
        method: z.literal('electrodes'),
        keep: amountOf('electrodes').optional(),
        split,
      })
      .describe('Removes the electrode that is missed least, again and again.'),
    z
      .strictObject({
        method: z.literal('rfe'),
        keep: amountOf('features').default(0.25),
        step: z
          .number()
          .min(0)
          .max(0.5)
          .default(0.1)
          .describe('The share of the features left that a round removes. 0 is one at a time.'),
        c: z.number().positive().max(10_000).default(1).describe('That of the ranking SVM.'),
      })
      .describe('Removes the features that a linear SVM weighs least, again and again.'),
    z
      .strictObject({ method: z.literal('pca'), keep: amountOf('components').default(0.25) })
      .describe('Projects the features onto their principal components.'),
  ])
  .describe('Fitted on the training windows alone, in each fold anew.');

export type Selection = z.infer<typeof selectionSchema>;

/** At least one, and at most all. */
export function countToKeep(keep: number, available: number): number {
  return Math.min(keep < 1 ? Math.max(Math.round(keep * available), 1) : keep, available);
}
