import { expect, test } from 'vitest';
import { fitToBudget } from '../../../host/learning/budget/budget.ts';
import { predictFixed } from '../../../host/learning/evaluation/predictors.ts';
import { scoreFolds } from '../../../host/learning/evaluation/scoring.ts';
import { makeFolds } from '../../../host/learning/experiments/splits.ts';
import { mean } from '../../../host/reference/float/statistics.ts';
import { CHANCE_MARGIN, leakExperiment, withPermutedLabels } from '../../helpers/leak.ts';
import { scratchFolder } from '../../helpers/scratch.ts';
import { QUIET } from '../../helpers/experiments.ts';
import { KINDS, tablesOnly, withModel } from './support.ts';

const experiment = await leakExperiment(scratchFolder());

/** A search fits dozens of models, so the split's folds are merged into two. */
async function accuracy(experiment, split, flashBudget, leaks = false) {
  const folds = makeFolds(experiment, split, QUIET.seed);
  const halves = [0, 1].map((half) =>
    folds.filter((_, at) => at % 2 === half).flatMap(({ test }) => test),
  );
  const outcomes = [];
  for (const [train, test] of [halves, halves.toReversed()]) {
    const options = { ...QUIET, split, flashBudget };
    const { heads, shrunk } = await fitToBudget(
      experiment,
      leaks ? test : train,
      options,
      tablesOnly,
    );
    expect(shrunk.validation).toBe(split);
    const { predictions: fixed } = predictFixed(experiment, heads, test);
    outcomes.push({ train, test, fixed, float: fixed });
  }
  const scores = scoreFolds(experiment.targets, outcomes);
  return mean(experiment.targets.map(({ name }) => scores[name].fixed.balancedAccuracy));
}

async function gainOverChance(experiment, ...rest) {
  const scores = [];
  for (const seed of [1, 2, 3])
    scores.push(await accuracy(withPermutedLabels(experiment, seed), ...rest));
  return mean(scores) - 0.5;
}

test.each(KINDS)(
  'a shrunk $kind is at chance on permuted labels',
  async ({ model, flashBudget }) => {
    for (const split of ['trial', 'subject']) {
      const gain = await gainOverChance(withModel(experiment, model), split, flashBudget);
      expect(Math.abs(gain), split).toBeLessThan(CHANCE_MARGIN);
    }
  },
);

test('shrinking on the held-out windows would be caught', async () => {
  expect(await gainOverChance(experiment, 'trial', 400, true)).toBeGreaterThan(CHANCE_MARGIN);
});

test.each(KINDS.filter(({ kind }) => kind !== 'cnn'))(
  'a shrunk $kind still learns the true labels',
  async ({ model, flashBudget }) => {
    const score = await accuracy(withModel(experiment, model), 'trial', flashBudget);
    expect(score).toBeGreaterThan(0.5 + CHANCE_MARGIN);
  },
);
