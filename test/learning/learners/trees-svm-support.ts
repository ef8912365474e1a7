// Reads the data that trees.py and svm.py write, and runs a learner on it in both its forms.

import { readFileSync } from 'node:fs';
import { inputByte } from '../../../host/learning/learner.ts';
import { RATING_ONE } from '../../../host/pipeline/encoding.ts';
import { MODELS, stageOf } from '../../../host/reference/integer/registry.ts';
import { silentReporter } from '../../../host/support/reporter.ts';

export function trainingSet(rows, targets, seed = 1) {
  return {
    inputs: Float32Array.from(rows.flatMap((row) => [...row])),
    rowCount: rows.length,
    features: Array.from(rows[0], (_, input) => `x${input}`),
    targets: targets.map(([classCount, values]) => ({
      classCount,
      values: Float64Array.from(values),
    })),
    seed,
    reporter: silentReporter,
  };
}

export function readExpected(name) {
  const expected = JSON.parse(
    readFileSync(new URL(`expected/${name}.json`, import.meta.url), 'utf8'),
  );
  const decode = (key) => [...Buffer.from(expected.data[key], 'base64')];
  const ratings = decode('ratings').map((level) => level / 255);
  const classes = decode('classes');
  const scores = Float32Array.from(decode('inputs'), (level) => (level - 128) / 32);
  const width = scores.length / ratings.length;
  const rows = ratings.map((_, row) => scores.subarray(row * width, (row + 1) * width));
  const part = (start, end) => ({
    rows: rows.slice(start, end),
    ratings: ratings.slice(start, end),
    classes: classes.slice(start, end),
  });
  const { trainCount } = expected.data;
  return { expected, train: part(0, trainCount), test: part(trainCount, rows.length) };
}

/** `float` and `fixed` each give, for some rows, a column of predictions for every target. */
export function fitted(learner, settings, data) {
  const kind = learner.settings.shape.kind.value;
  const learned = learner.learned.parse(
    learner.fit(learner.settings.parse({ kind, ...settings }), data),
  );
  const plan = learner.quantize(learned);
  const classCounts = data.targets.map(({ classCount }) => classCount);
  const columns = (predict) => (rows) => {
    const answers = rows.map((row) => predict(Float32Array.from(row)));
    return classCounts.map((_, target) => answers.map((answer) => answer[target]));
  };
  return {
    learned,
    plan,
    float: columns((row) => learner.predict(learned, row)),
    fixed: columns((row) =>
      stageOf(MODELS, plan)(plan, Uint8Array.from(row, inputByte), classCounts).predictions.map(
        (value, target) => (classCounts[target] ? value : value / RATING_ONE),
      ),
    ),
  };
}

export const largestGap = (a, b) => Math.max(...a.map((value, i) => Math.abs(value - b[i])));
export const agreement = (a, b) => a.filter((value, i) => value === b[i]).length / a.length;
