import { expect, test, vi } from 'vitest';
import { findBoard } from '../../../host/device/boards/board.ts';
import { freeModelBytes } from '../../../host/device/boards/fit.ts';
import { fitToBudget } from '../../../host/learning/budget/budget.ts';
import { innerFolds, innerSplit } from '../../../host/learning/experiments/inner-folds.ts';
import { buildModel } from '../../../host/device/bundles/build.ts';
import { modelBytes } from '../../../host/device/bundles/bundle.ts';
import { predictFixed } from '../../../host/learning/evaluation/predictors.ts';
import { fitHeads } from '../../../host/learning/heads/heads.ts';
import { quantizeModel, trainModel } from '../../../host/learning/models/model.ts';
import { CheckError } from '../../../host/support/errors.ts';
import { scratchFolder } from '../../helpers/scratch.ts';
import { QUIET, recipeLike, syntheticExperiment } from '../../helpers/experiments.ts';
import { tablesOnly } from './support.ts';

const board = findBoard('mps2-an386');

async function experimentOf(changes = {}) {
  const features = [{ bands: ['alpha', 'beta', 'gamma'], names: ['activity', 'waveletEnergy'] }];
  const timing = { windowSeconds: 2, hopSeconds: 1 };
  const recipe = await recipeLike('galvao-knn', { features, ...timing, ...changes });
  return syntheticExperiment(scratchFolder(), recipe, {
    seconds: 24,
    channels: ['F3', 'F4', 'P7', 'P8'],
  });
}

const experiment = await experimentOf();

function withRecipe(changes) {
  return { ...experiment, recipe: { ...experiment.recipe, ...changes } };
}

function shrink(experiment, flashBudget, examples = experiment.examples) {
  return fitToBudget(experiment, examples, { ...QUIET, flashBudget }, tablesOnly);
}

test.each([
  ['accelerated', 3500],
  ['portable', 6000],
])('the %s bundle keeps to its budget, and says how', async (flavour, flashBudget) => {
  const reporter = { progress: vi.fn(), warn: vi.fn() };
  const model = await trainModel(experiment, { seed: 1, reporter, flashBudget, flavour });
  const { bundle } = await buildModel(model, board, flavour);
  const { shrunk } = bundle.provenance;
  expect(modelBytes(bundle)).toBeLessThanOrEqual(flashBudget);
  expect(shrunk).toMatchObject({ flashBudget, flavour, bytes: modelBytes(bundle) });
  expect(model.heads[0].learned.kind).toBe('knn');
  expect(reporter.warn).toHaveBeenCalledExactlyOnceWith(expect.stringContaining(shrunk.method));
});

test('a budget too small names the least that would do', async () => {
  const train = (flashBudget, examples) =>
    trainModel({ ...experiment, examples }, { ...QUIET, flashBudget });
  const error = await train(500, experiment.examples).catch((error) => error);
  expect(error).toBeInstanceOf(CheckError);
  const least = Number(/--flash-budget (\d+)/.exec(error.message)[1]);
  // It holds for other windows too, as every fold of an evaluation needs.
  const { provenance } = await train(least, experiment.examples.slice(40));
  expect(provenance.shrunk.bytes).toBeLessThanOrEqual(least);
  await expect(train(least - 96, experiment.examples)).rejects.toThrow(CheckError);
});

test('a model that fits is untouched, and with ample room not even compiled', async () => {
  const sizeOf = vi.fn();
  const options = { ...QUIET, flashBudget: freeModelBytes(board, experiment) };
  const heads = fitHeads(experiment, experiment.examples, QUIET);
  expect(await fitToBudget(experiment, experiment.examples, options, sizeOf)).toEqual({ heads });
  expect(sizeOf).not.toHaveBeenCalled();

  const exact = await tablesOnly(quantizeModel(await trainModel(experiment, QUIET)));
  expect(await shrink(experiment, exact)).toEqual({ heads });
  expect((await shrink(experiment, exact - 1)).shrunk.bytes).toBeLessThan(exact);
});

test('a module larger than foreseen is made up for', async () => {
  const sizeOf = async (plan) => (await tablesOnly(plan)) * 1.5;
  const options = { ...QUIET, flashBudget: 400 };
  const { heads, shrunk } = await fitToBudget(experiment, experiment.examples, options, sizeOf);
  expect(shrunk.bytes).toBeLessThanOrEqual(400);
  expect(heads[0].features.length).toBeGreaterThan(1);
});

test('shrinking repeats exactly', async () => {
  expect(await shrink(experiment, 900)).toEqual(await shrink(experiment, 900));
});

test('a light head stays whole, and leaves the rest to the others', async () => {
  const light = { kind: 'linear', l2: 10, classWeight: 'equal' };
  const mixed = withRecipe({ overrides: [{ targets: ['arousal'], model: light }] });
  const { heads, shrunk } = await shrink(mixed, 1500);
  expect(heads[1]).toEqual(fitHeads(mixed, experiment.examples, QUIET)[1]);
  expect(shrunk.method).toMatch(/^valence: .*features; arousal: unshrunk$/);
  expect(shrunk.bytes).toBeLessThanOrEqual(1500);
});

test.each([300, 1200])("the recipe's own PCA gives way to a budget of %i", async (budget) => {
  const projected = withRecipe({ selection: { method: 'pca', keep: 12 } });
  const { heads, shrunk } = await shrink(projected, budget);
  expect(shrunk.bytes).toBeLessThanOrEqual(budget);
  expect(
    predictFixed(projected, heads, experiment.examples).predictions.flat().every(Number.isFinite),
  ).toBe(true);
});

test('windows that are few, or all alike, still give a model', async () => {
  const [first] = experiment.examples;
  const alike = experiment.examples.map((one) => ({ ...one, features: first.features }));
  const few = experiment.examples.slice(0, 3);
  for (const examples of [alike, few]) {
    const { heads, shrunk } = await shrink(experiment, 330, examples);
    expect(shrunk.bytes).toBeLessThanOrEqual(330);
    expect(heads[0].learned.rows.every(Number.isFinite)).toBe(true);
  }
  expect((await shrink(experiment, 330, few)).shrunk.validation).toBe('none');
});

test("the board's free flash leaves room for the rest of a calibrated image", async () => {
  const calibrated = await experimentOf({ calibration: { mode: 'mean', seconds: 6 } });
  const model = await trainModel(calibrated, QUIET);
  const { bundle } = await buildModel(model, board, 'accelerated');
  const spare = board.slotBytes - freeModelBytes(board, calibrated);
  expect(bundle.image.length - modelBytes(bundle)).toBeLessThan(spare);
  expect(spare).toBeLessThan(4096);
});

test.each([
  [undefined, 8, 1, 'subject'],
  [undefined, 5, 5, 'trial'],
  [undefined, 5, 2, 'blocked'],
  ['subject', 3, 1, 'subject'],
  ['subject', 2, 3, 'trial'],
  ['trial', 20, 2, 'trial'],
  ['trial', 1, 5, 'blocked'],
  ['shuffled', 20, 9, 'blocked'],
])(
  'for the split %s, %i subjects of %i trials are validated by %s',
  (outer, people, each, inner) => {
    const examples = Array.from({ length: people * each }, (_, at) => ({
      trial: { subject: `${at % people}`, trial: `${Math.floor(at / people)}` },
    }));
    expect(innerSplit(examples, outer)).toBe(inner);
  },
);

test.each(['blocked', 'trial', 'subject'])('inner %s folds keep their groups apart', (split) => {
  const apart = {
    blocked: (a, b) => a.trial !== b.trial || Math.abs(a.window - b.window) > 1,
    trial: (a, b) => a.trial !== b.trial,
    subject: (a, b) => a.trial.subject !== b.trial.subject,
  }[split];
  const { examples } = experiment;
  const folds = innerFolds(experiment, examples, split, 1);
  expect(folds.length).toBeGreaterThan(1);
  for (const { train, test } of folds) {
    expect(train.every((a) => test.every((b) => apart(examples[a], examples[b])))).toBe(true);
  }
});
