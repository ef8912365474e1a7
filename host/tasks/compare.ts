import { existsSync } from 'node:fs';
import {
  checkSharedTargets,
  sharedThreshold,
  withThreshold,
} from '../learning/evaluation/compare-targets.ts';
import {
  compareExperiments,
  type Comparison,
  type Contender,
  T_TEST_CAUTION,
} from '../learning/evaluation/compare.ts';
import { InputError } from '../support/errors.ts';
import type { Dataset } from './options/handles.ts';
import type { OptionsOf } from './options/tasks.ts';
import { datasetFrom } from './steps/data.ts';
import { modelOptions, openExperiment } from './steps/experiment.ts';
import { recipeFrom } from './steps/recipe.ts';
import { runTask } from './steps/run-task.ts';

export interface CompareResult extends Comparison {
  /** For every recipe, a rating above this is high. */
  threshold: number;
  /** Some recipe has a threshold of its own, which was replaced. */
  thresholdMoved: boolean;
  caution: string;
}

const MAX_RECIPES = 32;

/** Each recipe by the name that it goes by in the results. */
function recipesByName(given: (string | object)[]): Map<string, string | object> {
  // A file's name may have a comma in it.
  const recipes = given
    .flatMap<string | object>((each) =>
      typeof each !== 'string' || existsSync(each)
        ? each
        : each.split(',').map((name) => name.trim()),
    )
    .filter((each) => each !== '');
  if (recipes.length < 2 || recipes.length > MAX_RECIPES) {
    throw new InputError(
      `A comparison takes 2 to ${MAX_RECIPES} recipes, and this has ${recipes.length}. Name them as in --recipe galvao-knn --recipe galvao-forest.`,
    );
  }
  const names = recipes.map((each) =>
    typeof each === 'string' ? each : String(Object(each).name),
  );
  const repeated = names.find((name, at) => names.indexOf(name) !== at);
  if (repeated) throw new InputError(`The recipe ${repeated} is named twice. Name each once.`);
  return new Map(names.map((name, at) => [name, recipes[at]]));
}

/** Scores several recipes on the same folds, and tests their differences. */
export function compare(
  data: string | Dataset,
  given: OptionsOf<'compare'>,
): Promise<CompareResult> {
  return runTask('compare', given, async (options) => {
    const named = [...recipesByName([options.recipe ?? []].flat())];
    const recipes = await Promise.all(
      named.map(async ([name, recipe]) => ({
        ...(await recipeFrom({ ...options, recipe })),
        name,
      })),
    );
    for (const { name } of recipes.filter(({ channels }) => channels && options.channels))
      options.reporter.warn(
        `--channels replaces the electrodes that ${name} names. Leave it out to compare those.`,
      );
    const dataset = await datasetFrom(data, options);
    checkSharedTargets(recipes, dataset);
    const threshold = options.threshold ?? sharedThreshold(recipes, dataset);

    const contenders: Contender[] = [];
    for (const [name, recipe] of named) {
      const experiment = await openExperiment(
        data,
        { ...options, recipe },
        { withFloat: 'unlessCut' },
      );
      contenders.push({ name, experiment: withThreshold(experiment, threshold) });
    }
    const { split } = options;
    const comparison = await compareExperiments(contenders, { ...modelOptions(options), split });
    const thresholdMoved = recipes.some(({ targets }) => targets.threshold !== threshold);
    return { ...comparison, threshold, thresholdMoved, caution: T_TEST_CAUTION };
  });
}
