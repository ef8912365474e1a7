import { z } from 'zod';
import { bytes, int16s, positive } from './fields.ts';

export const knnSchema = z.strictObject({
  kind: z.literal('knn'),
  k: positive,
  metric: z.enum(['manhattan', 'euclidean']),
  /** The training windows, one row after another, with one byte for each input. */
  rows: bytes,
  /** For each target of the head, every row's rating or class. */
  answers: z.array(int16s).min(1),
});

export type KnnPlan = z.infer<typeof knnSchema>;
