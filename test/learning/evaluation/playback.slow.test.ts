// What `evaluate` scores is what a board predicts. The EEG is synthetic.

import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { writeDesign } from '../../../bench/designs.ts';
import { openDataset } from '../../../host/data/open-dataset.ts';
import { evaluate } from '../../../host/learning/evaluation/evaluate.ts';
import { examplesFrom, prepareExperiment } from '../../../host/learning/experiments/experiment.ts';
import { quantizeModel, trainModel } from '../../../host/learning/models/model.ts';
import { RATING_ONE } from '../../../host/pipeline/encoding.ts';
import { prepareTestSignals } from '../../../host/tasks/verification/test-signals.ts';
import { flashed } from '../../helpers/boards.ts';
import { QUIET, recipeLike } from '../../helpers/experiments.ts';
import { editedManifest } from '../../helpers/manifests.ts';
import { scratchFolder } from '../../helpers/scratch.ts';

const folder = scratchFolder();
const OPTIONS = { ...QUIET, withFloat: 'unlessCut' };
const recipe = await recipeLike('wearable', { calibration: undefined, smoothingWindows: 5 });
const HOP = recipe.hopSeconds;

/** With a rating too, whose mean shows every window that enters the smoothing. */
function dataset(name, design, seed, edit = (rows) => rows) {
  const path = writeDesign(join(folder, name), { trials: 8, alpha: [0, 20], ...design }, seed);
  const rate = (row) => ({ ...row, valence: row.label === 'a' ? 2 : 8 });
  return openDataset(editedManifest(path, 'rated.csv', (rows) => edit(rows.map(rate))));
}

const experiment = await prepareExperiment(
  recipe,
  await dataset('train', { seconds: 12 }, 1),
  OPTIONS,
);

function silenceMiddle(path) {
  const bytes = readFileSync(path);
  writeFileSync(
    path,
    bytes.fill(0, Math.round(0.4 * bytes.length), Math.round(0.5 * bytes.length)),
  );
}

test.each([
  ['trials that follow one another', 12, (rows) => rows],
  ['trials that start between two hops', 11, (rows) => rows],
  ['rows out of order, and one left out', 12, (rows) => rows.toSpliced(3, 1).reverse()],
  ['a stretch that is not usable', 12, (rows) => rows, silenceMiddle],
])('evaluate predicts as a Cortex-M4 does: %s', async (name, seconds, edit, spoil) => {
  const heldOut = await dataset(name, { seconds, isUncut: true }, 2, edit);
  if (name.includes('not usable')) spoil(heldOut.trials[0].file);
  const test = await examplesFrom(experiment, heldOut, OPTIONS);
  const { outcomes } = await evaluate(experiment, { ...QUIET, test });

  const model = await trainModel(experiment, QUIET);
  const plan = quantizeModel(model);
  const { device } = await flashed('mps2-an386', plan, model.provenance);
  const whole = { ...heldOut.trials[0], startSeconds: undefined, endSeconds: undefined };
  const said = [];
  for await (const { counts } of await prepareTestSignals(plan, [whole], QUIET)) {
    for await (const { words } of device.stream(counts, { words: 2 }))
      said.push([words[0] / RATING_ONE, words[1]]);
  }
  expect(said).toHaveLength((8 * seconds) / HOP - 1);
  const nearest = ({ startSeconds }) => Math.min(Math.round(startSeconds / HOP), said.length - 1);
  expect(outcomes[0].fixed).toEqual(test.map((example) => said[nearest(example)]));
  expect(outcomes[0].fixed).not.toEqual(outcomes[0].unsmoothed);
  if (name.includes('not usable'))
    expect(outcomes[0].reasons.filter(Boolean).length).toBeGreaterThan(2);
});

test('smoothing runs on across the recordings and folds of a session, and no further', async () => {
  const accuracies = async (name, sessionOf) => {
    const edit = (rows) => rows.map((row, at) => ({ ...row, session: sessionOf(at) }));
    const own = await prepareExperiment(
      recipe,
      await dataset(name, { seconds: 12 }, 1, edit),
      OPTIONS,
    );
    const { label } = (await evaluate(own, { ...QUIET, split: 'trial' })).evaluation.targets;
    return [label.unsmoothed.accuracy, label.fixed.accuracy];
  };
  // A vote of five follows a change two windows late, and the label changes seven times.
  expect(await accuracies('one', () => 'only')).toEqual([1, (40 - 7 * 2) / 40]);
  expect(await accuracies('many', (at) => `day ${at}`)).toEqual([1, 1]);
});
