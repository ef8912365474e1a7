import { readFileSync } from 'node:fs';
import { correlation } from '../../../host/learning/experiments/metrics.ts';
import { inputByte } from '../../../host/learning/learner.ts';
import { RATING_ONE } from '../../../host/pipeline/encoding.ts';
import { network } from '../../../host/reference/integer/models.ts';
import { Random } from '../../../host/support/random.ts';
import { silentReporter } from '../../../host/support/reporter.ts';

export const sklearn = JSON.parse(
  readFileSync(new URL('expected/networks.json', import.meta.url), 'utf8'),
);

/** `targets` are pairs of a class count and a value for each row. The first rows train. */
export function problem(rows, targets, trainingRows = rows.length, features?) {
  const classCounts = targets.map(([classCount]) => classCount);
  return {
    classCounts,
    data: {
      inputs: Float32Array.from(rows.slice(0, trainingRows).flat()),
      rowCount: trainingRows,
      features: features ?? rows[0].map((_, index) => `x${index}`),
      targets: targets.map(([classCount, values]) => ({
        classCount,
        values: Float64Array.from(values.slice(0, trainingRows)),
      })),
      seed: 1,
      reporter: silentReporter,
    },
    heldOut: rows.slice(trainingRows).map((row) => Float32Array.from(row)),
    truths: targets.map(([, values]) => values.slice(trainingRows)),
  };
}

/** A rating, two classes and three classes; or those of them that are named. */
export function sklearnProblem(names = ['rating', 'two', 'three']) {
  const targets = {
    rating: [0, sklearn.percent.map((percent) => percent / 100)],
    two: [2, sklearn.two],
    three: [3, sklearn.three],
  };
  const rows = sklearn.levels.map((row) => row.map((level) => level / 32));
  return problem(
    rows,
    names.map((name) => targets[name]),
    sklearn.trainingRows,
  );
}

/** Z-scores. Columns have `shared` of their variance in common. */
export function randomRows(count, width, shared = 0) {
  const random = new Random(7);
  return Array.from({ length: count }, () => {
    const common = Math.sqrt(shared) * random.normal();
    return Array.from({ length: width }, () =>
      Math.min(Math.max(common + Math.sqrt(1 - shared) * random.normal(), -4), 127 / 32),
    );
  });
}

export function fit(learner, settings, data) {
  const kind = learner.settings.shape.kind.value;
  return learner.learned.parse(learner.fit(learner.settings.parse({ kind, ...settings }), data));
}

export function runPlan(plan, classCounts, input) {
  const { predictions } = network(plan, Uint8Array.from(input, inputByte), classCounts);
  return predictions.map((answer, target) => (classCounts[target] ? answer : answer / RATING_ONE));
}

/** For each target, the float and the integer model's answers to the held-out rows. */
export function answers(learner, learned, { heldOut, classCounts }) {
  const plan = learner.quantize(learned);
  const floats = heldOut.map((input) => learner.predict(learned, input));
  const fixeds = heldOut.map((input) => runPlan(plan, classCounts, input));
  return classCounts.map((_, target) => ({
    float: floats.map((row) => row[target]),
    fixed: fixeds.map((row) => row[target]),
  }));
}

/** PCC for a rating, and accuracy for classes. */
export function score(classCount, left, right) {
  if (classCount === 0) return correlation(left, right);
  return left.filter((answer, row) => answer === right[row]).length / left.length;
}

export function largestGap(left, right) {
  return Math.max(...left.map((value, index) => Math.abs(value - right[index])));
}
