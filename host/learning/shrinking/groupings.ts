// Groups training windows by their targets, as discriminant analysis needs classes even for
// ratings.

import type { TrainingSet } from '../learner.ts';

/** For each row, the index of its group. */
type Grouping = Int32Array;

/** A rating is rounded to the nearest step of a scale of 1 to 9. */
const RATING_STEPS = 8;

function groupingOf(keys: ArrayLike<unknown>): Grouping {
  const indices = new Map([...new Set(Array.from(keys))].map((key, index) => [key, index]));
  return Int32Array.from(keys, (key) => indices.get(key) as number);
}

/** A grouping by each target, and a last one by the exact values of all targets together. */
export function answerGroupings({ targets, rowCount }: TrainingSet): Grouping[] {
  const each = targets.map(({ classCount, values }) =>
    groupingOf(classCount ? values : values.map((value) => Math.round(value * RATING_STEPS))),
  );
  const answers = Array.from({ length: rowCount }, (_, row) =>
    targets.map(({ values }) => values[row]).join(),
  );
  return [...each, groupingOf(answers)];
}

/** Each value, replaced by the mean of its group, averaged over the groupings. */
export function groupMeans(values: Float64Array, groupings: Grouping[]): Float64Array {
  const means = new Float64Array(values.length);
  for (const groups of groupings) {
    const [sums, sizes] = [new Float64Array(values.length), new Int32Array(values.length)];
    for (let row = 0; row < values.length; row++) {
      sums[groups[row]] += values[row];
      sizes[groups[row]]++;
    }
    for (let row = 0; row < values.length; row++) {
      means[row] += sums[groups[row]] / sizes[groups[row]] / groupings.length;
    }
  }
  return means;
}
