import { existsSync } from 'node:fs';
import { openDataset } from '../../../data/open-dataset.ts';
import {
  checkSharedTargets,
  sharedThreshold,
  withThreshold,
} from '../../../learning/evaluation/compare-targets.ts';
import { compareExperiments, type Contender } from '../../../learning/evaluation/compare.ts';
import { strictestSplit } from '../../../learning/experiments/splits.ts';
import { InputError } from '../../../support/errors.ts';
import { comparisonLines, T_TEST_CAUTION } from '../comparison-summary.ts';
import { datasetOptions, recipeFrom } from '../inputs.ts';
import type { ScoreOptions } from '../options.ts';
import { modelOptions, openExperiment } from '../experiment.ts';
import { terminal } from '../terminal.ts';

interface CompareOptions extends Omit<ScoreOptions, 'recipe'> {
  recipe?: string[];
  threshold?: number;
}

const MAX_RECIPES = 32;

function recipeList(given: string[]): string[] {
  // A file's name may have a comma in it.
  const names = given
    .flatMap((text) => (existsSync(text) ? text : text.split(',').map((name) => name.trim())))
    .filter((name) => name !== '');
  if (names.length < 2 || names.length > MAX_RECIPES) {
    throw new InputError(
      `A comparison takes 2 to ${MAX_RECIPES} recipes, and this has ${names.length}. Name them as in --recipe galvao-knn --recipe galvao-forest.`,
    );
  }
  const repeated = names.find((name, at) => names.indexOf(name) !== at);
  if (repeated) throw new InputError(`The recipe ${repeated} is named twice. Name each once.`);
  return names;
}

export async function compare(
  path: string,
  operands: string[],
  options: CompareOptions,
): Promise<void> {
  const names = recipeList([...operands, ...(options.recipe ?? [])]);
  const recipes = await Promise.all(
    names.map(async (name) => ({ ...(await recipeFrom({ ...options, recipe: name })), name })),
  );
  for (const { name, channels } of options.channels ? recipes : []) {
    if (channels)
      terminal.warn(
        `--channels replaces the electrodes that ${name} names. Leave it out to compare those.`,
      );
  }
  const dataset = await openDataset(path, datasetOptions(options));
  checkSharedTargets(recipes, dataset);
  const threshold = options.threshold ?? sharedThreshold(recipes, dataset);

  const contenders: Contender[] = [];
  for (const name of names) {
    const experiment = await openExperiment(path, { ...options, recipe: name }, true);
    contenders.push({ name, experiment: withThreshold(experiment, threshold) });
  }
  const split = options.split ?? strictestSplit(contenders[0].experiment.dataset);
  const fitting = modelOptions({ ...options, recipe: names[0] });
  const comparison = await compareExperiments(contenders, split, fitting);
  const isMoved = recipes.some(({ targets }) => targets.threshold !== threshold);
  const hasCut = Object.keys(comparison.recipes[0].targets).some((name) => name !== 'label');
  terminal.result(options, { ...comparison, threshold, caution: T_TEST_CAUTION }, [
    ...comparisonLines(comparison),
    ...(isMoved && hasCut
      ? [`For every recipe, high means above ${threshold} on a scale of 1 to 9.`]
      : []),
  ]);
}
