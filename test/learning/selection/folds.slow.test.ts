import { join } from 'node:path';
import { beforeAll, expect, it } from 'vitest';
import { sharedFolds } from '../../../host/learning/evaluation/compare-folds.ts';
import { makeFolds } from '../../../host/learning/experiments/splits.ts';
import { validationFolds } from '../../../host/learning/experiments/inner-folds.ts';
import { scratchFolder } from '../../helpers/scratch.ts';
import { recipeLike, syntheticExperiment } from '../../helpers/experiments.ts';

const folder = scratchFolder();
const SHAPE = { subjects: 3, trialsPerSubject: 3, seconds: 61, channels: ['F3', 'F4'] };
let experiments;
beforeAll(async () => {
  const features = [{ bands: ['alpha'], names: ['activity'] }];
  const calibration = { mode: 'mean', seconds: 10 };
  experiments = [];
  for (const changes of [{}, { windowSeconds: 1, hopSeconds: 1, calibration }]) {
    const recipe = await recipeLike('galvao-knn', { features, ...changes });
    experiments.push(await syntheticExperiment(join(folder, 'data'), recipe, SHAPE));
  }
});

const trialOf = ({ trial }) => `${trial.subject} ${trial.trial}`;
const subjectOf = ({ trial }) => trial.subject;
const setOf = (examples, key) => [...new Set(examples.map(key))].sort();

/** The seconds of one trial on which a fold compares the recipes. */
function extent({ recipe }, { common }, trial) {
  const starts = common.filter((one) => trialOf(one) === trial).map(({ seconds }) => seconds);
  return [Math.min(...starts), Math.max(...starts) + recipe.windowSeconds];
}

it.each([
  ['subject', 3],
  ['trial', 9],
  ['blocked', 5],
])('the %s split holds the same time out of different windows', (split, count) => {
  const [long, short] = sharedFolds(experiments, split, 1);
  expect([long.length, short.length]).toEqual([count, count]);
  long.forEach((fold, at) => {
    expect(setOf(short[at].test, trialOf)).toEqual(setOf(fold.test, trialOf));
    for (const trial of setOf(fold.test, trialOf)) {
      const edges = [extent(experiments[0], fold, trial), extent(experiments[1], short[at], trial)];
      for (const edge of [0, 1]) {
        expect(Math.abs(edges[0][edge] - edges[1][edge])).toBeLessThan(
          experiments[0].recipe.hopSeconds,
        );
      }
    }
  });
});

it.each(['subject', 'trial', 'blocked'])('the %s split trains on no held-out sample', (split) => {
  sharedFolds(experiments, split, 1).forEach((folds, at) => {
    const { windowSamples, leadSamples, sampleRate } = experiments[at].pipeline.plan;
    const reach = split === 'blocked' ? (windowSamples + leadSamples) / sampleRate : Infinity;
    const groupOf = split === 'subject' ? subjectOf : trialOf;
    for (const { train, test } of folds) {
      const touches = (one) =>
        test.some(
          (held) => groupOf(held) === groupOf(one) && Math.abs(held.seconds - one.seconds) < reach,
        );
      expect(train.filter(touches)).toHaveLength(0);
    }
  });
});

it('gives equal windows the folds of evaluate, and shuffles no others', () => {
  const [first] = experiments;
  const sizes = (folds) => folds.map(({ train, test }) => [train.length, test.length]);
  expect(sizes(sharedFolds([first, first], 'blocked', 1)[1])).toEqual(
    sizes(makeFolds(first, 'blocked', 1)),
  );
  expect(() => sharedFolds(experiments, 'shuffled', 1)).toThrow(/different windows/);
});

it.each([
  ['subjects', 9, 3, subjectOf],
  ['trials', 6, 3, trialOf],
  ['blocks', 2, 5, (one) => `${trialOf(one)} ${one.window}`],
])('selection validates on whole %s, given %i trials', (_, trials, count, groupOf) => {
  const [experiment] = experiments;
  const examples = experiment.examples.filter(
    (one) => experiment.dataset.trials.indexOf(one.trial) < trials,
  );
  const folds = validationFolds(experiment, examples, 'subject', 1);
  expect(folds).toHaveLength(count);
  expect(folds.flatMap(({ test }) => test).sort((a, b) => a - b)).toEqual([...examples.keys()]);
  for (const { train, test } of folds) {
    const held = new Set(test.map((row) => groupOf(examples[row])));
    expect(train.filter((row) => held.has(groupOf(examples[row])))).toEqual([]);
  }
});
