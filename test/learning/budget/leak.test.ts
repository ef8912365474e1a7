import { expect, test } from 'vitest';
import { fitToBudget } from '../../../host/learning/budget/budget.ts';
import { predictFixed } from '../../../host/learning/evaluation/predictors.ts';
import { scoreFolds } from '../../../host/learning/evaluation/scoring.ts';
import { makeFolds } from '../../../host/learning/experiments/splits.ts';
import { mean } from '../../../host/reference/float/statistics.ts';
import { CHANCE_MARGIN, leakStudy, withPermutedLabels } from '../../helpers/leak.ts';
import { scratchFolder } from '../../helpers/scratch.ts';
import { QUIET } from '../../helpers/studies.ts';
import { KINDS, tablesOnly, withModel } from './support.ts';

const study = await leakStudy(scratchFolder());

/** A search fits dozens of models, so the split's folds are merged into two. */
async function accuracy(study, split, flashBudget, leaks = false) {
  const folds = makeFolds(study, split, QUIET.seed);
  const halves = [0, 1].map((half) =>
    folds.filter((_, at) => at % 2 === half).flatMap(({ test }) => test),
  );
  const outcomes = [];
  for (const [train, test] of [halves, halves.toReversed()]) {
    const options = { ...QUIET, split, flashBudget };
    const { heads, shrunk } = await fitToBudget(study, leaks ? test : train, options, tablesOnly);
    expect(shrunk.validation).toBe(split);
    const fixed = predictFixed(study, heads, test);
    outcomes.push({ train, test, fixed, float: fixed });
  }
  const scores = scoreFolds(study.targets, outcomes);
  return mean(study.targets.map(({ name }) => scores[name].fixed.balancedAccuracy));
}

async function gainOverChance(study, ...rest) {
  const scores = [];
  for (const seed of [1, 2, 3])
    scores.push(await accuracy(withPermutedLabels(study, seed), ...rest));
  return mean(scores) - 0.5;
}

test.each(KINDS)(
  'a shrunk $kind is at chance on permuted labels',
  async ({ model, flashBudget }) => {
    for (const split of ['trial', 'subject']) {
      const gain = await gainOverChance(withModel(study, model), split, flashBudget);
      expect(Math.abs(gain), split).toBeLessThan(CHANCE_MARGIN);
    }
  },
);

test('shrinking on the held-out windows would be caught', async () => {
  expect(await gainOverChance(study, 'trial', 400, true)).toBeGreaterThan(CHANCE_MARGIN);
});

test.each(KINDS.filter(({ kind }) => kind !== 'cnn'))(
  'a shrunk $kind still learns the true labels',
  async ({ model, flashBudget }) => {
    const score = await accuracy(withModel(study, model), 'trial', flashBudget);
    expect(score).toBeGreaterThan(0.5 + CHANCE_MARGIN);
  },
);
