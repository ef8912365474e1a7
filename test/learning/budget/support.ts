import { uncompiledSize } from '../../../host/learning/budget/flash-size.ts';
import { modelSettingsSchema } from '../../../host/learning/learners/registry.ts';

/** Weighs the tables alone, so that a test of many fits needs no compiler. */
export const tablesOnly = async (plan) => uncompiledSize(plan).tableBytes;

/** A quick model of every kind, and table bytes that it exceeds on 72 features. */
export const KINDS = [
  [{ kind: 'knn' }, 400],
  [{ kind: 'linear' }, 300],
  [{ kind: 'tree' }, 300],
  [{ kind: 'additive', rounds: 8 }, 500],
  [{ kind: 'forest', trees: 8 }, 600],
  [{ kind: 'svm' }, 400],
  [{ kind: 'mlp', hidden: [32], epochs: 10, batchSize: 16, learningRate: 0.01 }, 500],
  [{ kind: 'cnn', width: 0.05, epochs: 1, batchSize: 8 }, 3800],
].map(([model, flashBudget]) => ({ kind: model.kind, model, flashBudget }));

export function withModel(experiment, model) {
  return {
    ...experiment,
    recipe: { ...experiment.recipe, model: modelSettingsSchema.parse(model) },
  };
}
