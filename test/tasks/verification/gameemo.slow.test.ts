// The whole spine on real recordings, read in place.

import { beforeAll, describe, expect, test } from 'vitest';
import { openDataset } from '../../../host/data/open-dataset.ts';
import { evaluate } from '../../../host/learning/evaluation/evaluate.ts';
import { prepareExperiment } from '../../../host/learning/experiments/experiment.ts';
import { quantizeModel, trainModel } from '../../../host/learning/models/model.ts';
import { loadRecipe } from '../../../host/learning/recipes/load.ts';
import { prepareTestSignals } from '../../../host/tasks/verification/test-signals.ts';
import { verifyBoard } from '../../../host/tasks/verification/verify.ts';
import { flashed } from '../../helpers/boards.ts';
import { sharedData } from '../../helpers/shared.ts';
import { QUIET } from '../../helpers/experiments.ts';

const gameemo = sharedData('data/gameemo');

describe.skipIf(gameemo.absent)('galvao-knn on GAMEEMO', () => {
  let experiment;
  beforeAll(async () => {
    experiment = await prepareExperiment(
      await loadRecipe('galvao-knn'),
      await openDataset(gameemo.path),
      {
        ...QUIET,
        withFloat: true,
      },
    );
  });

  async function verifyOn(board, flavour, limit) {
    const model = await trainModel(experiment, QUIET);
    const { device, bundle } = await flashed(board, quantizeModel(model), model.provenance, {
      flavour,
    });
    const testSignals = await prepareTestSignals(bundle.plan, experiment.dataset.trials, {
      ...QUIET,
      limit,
    });
    return verifyBoard(device, bundle, testSignals, { ...QUIET, source: 'gameemo.bundle' });
  }

  test.each([
    ['shuffled', 0.93],
    ['blocked', 0.7],
  ])('the %s split reaches a PCC of %d, fixed as float', async (split, least) => {
    const { evaluation } = await evaluate(experiment, { ...QUIET, split });
    const { windows, featureCount, targets } = evaluation;
    expect([windows, featureCount]).toEqual([1776, 343]);
    for (const { float, fixed } of [targets.valence, targets.arousal]) {
      expect(fixed.pcc).toBeGreaterThan(least);
      expect(Math.abs(fixed.pcc - float.pcc)).toBeLessThan(0.01);
    }
  });

  test.each([
    ['accelerated', 360],
    ['portable', 48],
  ])('the %s module is exact on native over %d windows', async (flavour, windows) => {
    expect(await verifyOn('native', flavour, windows)).toMatchObject({ windows, mismatches: 0 });
  });

  test('the Cortex-M4 is exact, within its budgets of instructions, RAM and flash', async () => {
    const result = await verifyOn('mps2-an386', 'accelerated', 48);
    expect(result).toMatchObject({ windows: 48, mismatches: 0 });
    expect(result.instructionsPerWindow.max).toBeLessThan(16e6);
    expect(result.ramBytes).toBeLessThan(128 * 1024);
    expect(result.firmwareBytes).toBeLessThan(96 * 1024);
  });
});
