import { z } from 'zod';
import type { Learner } from './learner.ts';
import { knn } from './learners/knn.ts';

const LEARNERS = [knn];

type Known = (typeof LEARNERS)[number];

export const modelSettingsSchema = z.discriminatedUnion(
  'kind',
  LEARNERS.map(({ settings }) => settings) as [Known['settings']],
);
export const learnedSchema = z.discriminatedUnion(
  'kind',
  LEARNERS.map(({ learned }) => learned) as [Known['learned']],
);

export type ModelSettings = z.infer<typeof modelSettingsSchema>;
export type Learned = z.infer<typeof learnedSchema>;

export function learnerFor({ kind }: ModelSettings | Learned): Learner {
  return LEARNERS.find(({ settings }) => settings.shape.kind.value === kind) as Learner;
}
