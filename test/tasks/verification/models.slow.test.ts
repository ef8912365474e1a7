import { describe, expect, test } from 'vitest';
import { generateModule } from '../../../codegen/module.ts';
import { namePredictions } from '../../../host/tasks/monitoring/interpret.ts';
import { openDataset } from '../../../host/data/open-dataset.ts';
import { writeSyntheticDataset } from '../../../host/data/synthetic/dataset.ts';
import { Playback } from '../../../host/learning/evaluation/playback.ts';
import { prepareExperiment } from '../../../host/learning/experiments/experiment.ts';
import { quantizeModel, trainModel } from '../../../host/learning/models/model.ts';
import { RATING_ONE, toCounts } from '../../../host/pipeline/encoding.ts';
import { compare } from '../../../host/tasks/verification/compare.ts';
import { prepareTestSignals } from '../../../host/tasks/verification/test-signals.ts';
import { verifyBoard } from '../../../host/tasks/verification/verify.ts';
import { flashed } from '../../helpers/boards.ts';
import { editedManifest } from '../../helpers/manifests.ts';
import { scratchFolder } from '../../helpers/scratch.ts';
import { edgeSignals } from '../../helpers/signals.ts';
import { QUIET, recipeLike } from '../../helpers/experiments.ts';
import { v8Engine } from '../../../bench/v8.ts';

const folder = scratchFolder();
const channels = ['F3', 'F4', 'O1'];
await writeSyntheticDataset(folder, { subjects: 2, trialsPerSubject: 3, seconds: 16, channels });
const dataset = await openDataset(
  editedManifest(folder, 'labelled.csv', (rows) =>
    rows.map((row, at) => ({ ...row, label: (at % 3) - 1 })),
  ),
);
const base = {
  windowSeconds: 1,
  hopSeconds: 1,
  features: [{ bands: ['alpha', 'beta', 'gamma'], names: ['activity'] }],
};
const scoring = { ...QUIET, withFloat: true };
const plain = await prepareExperiment(await recipeLike('galvao-knn', base), dataset, scoring);

async function trained(changes) {
  const recipe = await recipeLike('galvao-knn', { ...base, ...changes });
  const onlyModel = Object.keys(changes).join() === 'model';
  const experiment = onlyModel
    ? { ...plain, recipe }
    : await prepareExperiment(recipe, dataset, scoring);
  const model = await trainModel(experiment, QUIET);
  return { experiment, model, plan: quantizeModel(model) };
}

describe.each([
  ['linear and logistic', { model: { kind: 'linear' } }],
  ['a linear model that clips', { model: { kind: 'linear', clip: 1 } }],
  ['a tree', { model: { kind: 'tree' } }],
  ['additive trees', { model: { kind: 'additive' } }],
  ['a forest', { model: { kind: 'forest', trees: 30 } }],
  ['a linear SVM', { model: { kind: 'svm', kernel: 'linear' } }],
  ['a polynomial SVM', { model: { kind: 'svm', kernel: 'polynomial' } }],
  ['a Gaussian SVM', { model: { kind: 'svm', kernel: 'rbf' } }],
  ['an MLP', { model: { kind: 'mlp', hidden: [24, 9] } }],
  ['a CNN', { model: { kind: 'cnn', width: 0.02, epochs: 3 } }],
  [
    'two smoothed models with features of their own',
    {
      smoothingWindows: 4,
      model: { kind: 'knn', k: 3 },
      overrides: [
        {
          targets: ['valence'],
          features: [{ bands: ['beta'], names: ['mobility'] }],
          model: { kind: 'linear' },
        },
      ],
    },
  ],
])('%s', async (_, changes) => {
  const { experiment, model, plan } = await trained(changes);
  const testSignals = await prepareTestSignals(plan, dataset.trials.slice(0, 3), QUIET);
  const edges = [0, 3, 6].map((first) => ({
    name: 'edges',
    counts: toCounts(plan, edgeSignals(3, 512, first)),
  }));

  test('is exact on the Cortex-M4', async () => {
    const { device, bundle } = await flashed('mps2-an386', plan, model.provenance);
    const few = await prepareTestSignals(plan, dataset.trials, { ...QUIET, limit: 12 });
    const result = await verifyBoard(device, bundle, few, {
      ...QUIET,
      source: 'test',
      mayWrite: true,
    });
    expect(result).toMatchObject({ windows: 12, mismatches: 0 });
    expect(result.ramBytes).toBeLessThanOrEqual(bundle.needs.ramBytes);
    expect(await compare(plan, device, edges, QUIET)).toMatchObject({ windows: 12, mismatches: 0 });
  });

  test('is exact when portable, and says what evaluate scores, with labels by name', async () => {
    const engine = v8Engine(await generateModule(plan, 'portable'), plan.blockSamples);
    expect(await compare(plan, engine, edges, QUIET)).toEqual({ windows: 12, mismatches: 0 });
    expect(await compare(plan, engine, testSignals, QUIET)).toEqual({ windows: 48, mismatches: 0 });
    const said = [];
    for await (const { counts } of testSignals) {
      for (const { words } of engine.stream(counts, { words: 3 })) said.push(words);
    }
    // The test signals are separate streams, so each trial is smoothed alone.
    const playback = await Playback.open(experiment, experiment.examples);
    const scored = dataset.trials.slice(0, 3).flatMap((trial) => {
      const test = experiment.examples.filter((example) => example.trial === trial);
      return playback.smooth([
        playback.predict({ train: experiment.examples, test }, model.heads),
      ])[0].fixed;
    });
    expect(
      said.map(([valence, arousal, label]) => [valence / RATING_ONE, arousal / RATING_ONE, label]),
    ).toEqual(scored);
    for (const words of said)
      expect(['-1', '0', '1']).toContain(namePredictions(plan.targets, words).label);
  });
});

test('a forest of more than 65,536 nodes is exact', async () => {
  const { model, plan } = await trained({ model: { kind: 'forest', trees: 2500 } });
  const leaves = plan.heads[0].model.nodes.filter((word) => word < 0).length;
  expect(leaves).toBeGreaterThan(65_536);
  const { device } = await flashed('native', plan, model.provenance);
  const testSignals = await prepareTestSignals(plan, dataset.trials, { ...QUIET, limit: 24 });
  expect(await compare(plan, device, testSignals, QUIET)).toEqual({ windows: 24, mismatches: 0 });
});
