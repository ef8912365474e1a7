// The scores and verdicts of the built-in recipes on public data.

import { evaluate } from '../host/learning/evaluation/evaluate.ts';
import { type Experiment, prepareExperiment } from '../host/learning/experiments/experiment.ts';
import type { SplitName } from '../host/learning/experiments/split-names.ts';
import { BUILT_IN_RECIPES } from '../host/learning/recipes/builtin.ts';
import { loadRecipe } from '../host/learning/recipes/load.ts';
import { datasetFor, withDataset } from './datasets.ts';
import { OPTIONS, printTable, RESULT_COLUMNS, resultRows } from './support.ts';

async function printSplits(
  experiment: Experiment,
  title: string,
  splits: SplitName[],
): Promise<void> {
  const rows = [];
  for (const split of splits) {
    const { evaluation } = await evaluate(experiment, { ...OPTIONS, split });
    rows.push(...resultRows(experiment, evaluation.targets).map((row) => [split, ...row]));
  }
  printTable(`${experiment.recipe.name} on ${title}`, [['split', ...RESULT_COLUMNS], ...rows]);
}

export function benchScores(experiment: Experiment, title: string): Promise<void> {
  return printSplits(experiment, title, ['subject', 'trial', 'blocked', 'shuffled']);
}

export async function benchRecipeScores(only?: string[]): Promise<void> {
  for (const name of only ?? BUILT_IN_RECIPES.map((recipe) => recipe.name)) {
    await withDataset(datasetFor(name), async (dataset, title) => {
      const options = { ...OPTIONS, withFloat: true };
      const experiment = await prepareExperiment(await loadRecipe(name), dataset, options);
      await printSplits(experiment, title, ['subject']);
    });
  }
}
