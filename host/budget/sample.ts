import type { TrainingSet } from '../learning/learner.ts';
import { subsetOf } from '../selection/subset.ts';
import { Random } from '../support/random.ts';

/** At most so many of the items, drawn at random and left in their order. */
export function sampleOf<Item>(items: Item[], most: number, seed: number): Item[] {
  if (items.length <= most) return items;
  const drawn = new Set(new Random(seed).shuffle([...items.keys()]).slice(0, most));
  return items.filter((_, index) => drawn.has(index));
}

export function onlyRows(data: TrainingSet, rows: number[]): TrainingSet {
  return subsetOf(data, [...data.features.keys()], rows);
}

export function sampleRows(data: TrainingSet, most: number): TrainingSet {
  if (data.rowCount <= most) return data;
  return onlyRows(data, sampleOf([...Array(data.rowCount).keys()], most, data.seed));
}
