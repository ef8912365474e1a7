// The list of learners, from which the model sections of recipes and model files get their schemas.

import { z } from 'zod';
import type { Learner, TrainingSet } from '../learner.ts';
import { additive, forest, tree } from './trees.ts';
import { cnn, mlp } from './networks.ts';
import { knn } from './knn.ts';
import { linear } from './linear.ts';
import { svm } from './svm.ts';

const LEARNERS = [knn, linear, tree, additive, forest, svm, mlp, cnn];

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

/** The float reference's ratings or classes, for each input. */
export function predictAll(learned: Learned, inputs: Float32Array[]): number[][] {
  const learner = learnerFor(learned);
  return (
    learner.predictAll?.(learned, inputs) ?? inputs.map((input) => learner.predict(learned, input))
  );
}

export function learn(settings: ModelSettings, data: TrainingSet): Learned {
  return learnerFor(settings).fit(settings, data) as Learned;
}
