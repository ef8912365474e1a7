// Scores wearable-auto on new people and new sessions, and again without each of its parts.

import type { Dataset } from '../host/data/datasets/dataset.ts';
import { evaluate } from '../host/learning/evaluation/evaluate.ts';
import { type Experiment, prepareExperiment } from '../host/learning/experiments/experiment.ts';
import { loadRecipe } from '../host/learning/recipes/load.ts';
import type { Recipe } from '../host/learning/recipes/recipe.ts';
import { OPTIONS, printTable, RESULT_COLUMNS, resultRows } from './support.ts';

/** Parts are taken from the recipe's own features and model, since a search would blur the effect. */
async function variants(): Promise<Record<string, Recipe>> {
  const auto = await loadRecipe('wearable-auto');
  const fixed = { ...auto, search: undefined };
  return {
    'wearable-auto': auto,
    'taking the best candidate': {
      ...auto,
      search: auto.search && { ...auto.search, standardErrors: 0 },
    },
    'no search': fixed,
    'no search, no average reference': {
      ...fixed,
      preprocessing: auto.preprocessing.filter(({ step }) => step !== 'averageReference'),
    },
    'no search, no clip': { ...fixed, model: { kind: 'linear', l2: 300, classWeight: 'balanced' } },
    'no search, Welch powers only': { ...fixed, features: auto.features.slice(0, 1) },
    'no search, no calibration': { ...fixed, calibration: undefined },
    'wearable, unsmoothed': { ...(await loadRecipe('wearable')), smoothingWindows: 1 },
  };
}

/**
 * A control for drift: each window's label is the half of its trial that it lies in. If time since
 * the baseline explained the scores, these labels could be learned too.
 */
function labelledByHalf(experiment: Experiment): Experiment {
  return {
    ...experiment,
    targets: [{ name: 'label', kind: 'class', labels: ['early', 'late'] }],
    examples: experiment.examples.map((example) => ({
      ...example,
      truth: [Number(2 * example.window >= example.windowsInTrial)],
    })),
  };
}

export async function benchWearableAuto(
  dataset: Dataset,
  title: string,
  perSubject = false,
): Promise<void> {
  const rows: string[][] = [];
  const score = async (name: string, experiment: Experiment): Promise<void> => {
    const { evaluation } = await evaluate(experiment, { ...OPTIONS, perSubject });
    rows.push([name, evaluation.split, ...resultRows(experiment, evaluation.targets)[0]]);
  };
  for (const [name, recipe] of Object.entries(await variants())) {
    const experiment = await prepareExperiment(recipe, dataset, { ...OPTIONS, withFloat: true });
    await score(name, experiment);
    if (name === 'no search') await score('control: early or late', labelledByHalf(experiment));
  }
  printTable(`Scores on ${title}${perSubject ? ', with a model for each person' : ''}`, [
    ['recipe', 'split', ...RESULT_COLUMNS],
    ...rows,
  ]);
}
