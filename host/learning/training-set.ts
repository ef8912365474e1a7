import type { TrainingSet } from './learner.ts';
import { Random } from '../support/random.ts';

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

/** At most `most` of the items, drawn at random and left in their order. */
export function sampleOf<Item>(items: Item[], most: number, seed: number): Item[] {
  if (items.length <= most) return items;
  const drawn = new Random(seed).shuffle([...items.keys()]).slice(0, most);
  return drawn.sort((a, b) => a - b).map((at) => items[at]);
}

export function onlyRows(data: TrainingSet, rows: number[]): TrainingSet {
  return subsetOf(data, [...data.features.keys()], rows);
}

export function sampleRows(data: TrainingSet, most: number): TrainingSet {
  if (data.rowCount <= most) return data;
  return onlyRows(data, sampleOf([...Array(data.rowCount).keys()], most, data.seed));
}
