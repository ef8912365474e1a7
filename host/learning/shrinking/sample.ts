import type { TrainingSet } from '../learner.ts';
import { sampledRows, subsetOf } from '../selection/subset.ts';

/** At most so many of the items, drawn at random and left in their order. */
export function sampleOf<Item>(items: Item[], most: number, seed: number): Item[] {
  return items.length <= most
    ? items
    : sampledRows(items.length, most, seed).map((at) => items[at]);
}

export function onlyRows(data: TrainingSet, rows: number[]): TrainingSet {
  return subsetOf(data, [...data.features.keys()], rows);
}

export function sampleRows(data: TrainingSet, most: number): TrainingSet {
  if (data.rowCount <= most) return data;
  return onlyRows(data, sampledRows(data.rowCount, most, data.seed));
}
