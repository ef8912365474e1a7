import type { TrainingSet } from '../learning/learner.ts';

export function subsetOf(
  data: TrainingSet,
  columns: number[],
  rows = [...Array(data.rowCount).keys()],
): TrainingSet {
  const inputs = new Float32Array(rows.length * columns.length);
  let at = 0;
  for (const row of rows) {
    const start = row * data.features.length;
    for (const column of columns) inputs[at++] = data.inputs[start + column];
  }
  return {
    ...data,
    inputs,
    rowCount: rows.length,
    features: columns.map((column) => data.features[column]),
    targets: data.targets.map(({ classCount, values }) => ({
      classCount,
      values: Float64Array.from(rows, (row) => values[row]),
    })),
  };
}
