import { beforeAll, describe, expect, it } from 'vitest';
import { fitHeads, finishHead, prepareHead } from '../../../host/learning/heads/heads.ts';
import { searchSchema } from '../../../host/learning/recipes/search.ts';
import { selectionSchema } from '../../../host/learning/recipes/selection.ts';
import {
  CHANCE_MARGIN,
  gainOverChance,
  heldOutAccuracy,
  leakExperiment,
} from '../../helpers/leak.ts';
import { scratchFolder } from '../../helpers/scratch.ts';
import { QUIET } from '../../helpers/experiments.ts';

const folder = scratchFolder();
let whole;
beforeAll(async () => {
  whole = await leakExperiment(folder, { model: { kind: 'knn', k: 5, metric: 'euclidean' } });
});

/** PCA and the search for electrodes are slow on many features, so they get a sixth of them. */
function selecting(settings) {
  const selection = selectionSchema.parse(settings);
  const features = ['pca', 'electrodes'].includes(selection.method)
    ? [{ bands: ['alpha', 'high', 'gamma'], names: ['activity'] }]
    : whole.recipe.features;
  return { ...whole, recipe: { ...whole.recipe, features, selection } };
}

/** The mistake: features are chosen once on all the data, and only the model is fitted in folds. */
function leakyFit() {
  const chosen = new Map();
  return (experiment, train) => {
    if (!chosen.has(experiment))
      chosen.set(experiment, fitHeads(experiment, experiment.examples, QUIET)[0]);
    return [
      finishHead(
        prepareHead(experiment, train, chosen.get(experiment), QUIET),
        experiment.recipe.model,
      ),
    ];
  };
}

const METHODS = [
  { method: 'forward' },
  { method: 'electrodes', keep: 12 },
  { method: 'rfe', keep: 16, step: 0.4, c: 0.01 },
  { method: 'pca', keep: 4 },
];

describe.each(['trial', 'subject'])(
  'with labels permuted between trials, the %s split',
  (split) => {
    it.each(METHODS)('is at chance with $method', async (selection) => {
      const gain = await gainOverChance(selecting(selection), split);
      expect(Math.abs(gain)).toBeLessThan(CHANCE_MARGIN);
    });

    it('is above chance if features are selected on all the data first', async () => {
      const gain = await gainOverChance(selecting(METHODS[2]), split, leakyFit());
      expect(gain).toBeGreaterThan(CHANCE_MARGIN);
    });
  },
);

it.each(METHODS)('$method finds the effect when the labels are true', async (selection) => {
  expect(await heldOutAccuracy(selecting(selection), 'subject')).toBeGreaterThan(0.7);
});

describe('a search that takes the best of its candidates', () => {
  const searching = () => {
    const search = searchSchema.parse({
      features: [['activity'], ['mobility'], ['complexity']],
      models: [1, 15].map((k) => ({ kind: 'knn', k })),
      standardErrors: 0,
    });
    return { ...whole, recipe: { ...whole.recipe, search } };
  };

  it('is at chance with labels permuted between trials', async () => {
    expect(Math.abs(await gainOverChance(searching(), 'subject'))).toBeLessThan(CHANCE_MARGIN);
  });

  it('finds the effect when the labels are true', async () => {
    expect(await heldOutAccuracy(searching(), 'subject')).toBeGreaterThan(0.7);
  });
});
