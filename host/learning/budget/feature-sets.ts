// Nested sets of features, from which a small model chooses. A kind of feature is dropped from all
// electrodes at once: electrodes with the same features share generated code, so a scattered choice
// would add more code than it saves.

import type { TrainingSet } from '../learner.ts';
import { dot } from '../vectors.ts';
import type { Column } from '../../pipeline/design/columns.ts';
import { mean } from '../../reference/float/statistics.ts';
import { ranked } from '../ranking.ts';
import { subsetOf, sampleRows } from '../training-set.ts';
import { answerGroupings, groupMeans } from '../shrinking/groupings.ts';
import { kindOf } from '../selection/forward.ts';

const MAX_ROWS = 8192;

/** For each feature, the share of its variance that the targets explain (the correlation ratio). */
function relevances(all: TrainingSet): number[] {
  const data = sampleRows(all, MAX_ROWS);
  const groupings = answerGroupings(data);
  return data.features.map((_, column) => {
    const values = Float64Array.from(subsetOf({ ...data, targets: [] }, [column]).inputs);
    const centre = mean(values);
    const centred = values.map((value) => value - centre);
    return dot(centred, groupMeans(centred, groupings)) / (dot(centred, centred) || 1);
  });
}

/**
 * Yields all the features, then drops the least relevant kind each time. The last kind is then
 * thinned one feature at a time.
 */
export function* featureSets(data: TrainingSet, columns: Map<string, Column>): Generator<string[]> {
  const { features } = data;
  const merits = relevances(data);
  const kindAt = features.map((feature) => kindOf(columns.get(feature) as Column));
  const kinds = [...new Set(kindAt)].map((kind) =>
    [...features.keys()].filter((column) => kindAt[column] === kind),
  );
  const meritsOf = (members: number[]): number[] => members.map((column) => merits[column]);
  const kindMerits = kinds.map((members) => mean(meritsOf(members)));
  const [best, ...others] = ranked(kinds, kindMerits);
  const steps = [...ranked(best, meritsOf(best)).map((column) => [column]), ...others];
  for (let count = steps.length; count > 0; count--) {
    const kept = new Set(steps.slice(0, count).flat());
    yield features.filter((_, column) => kept.has(column));
  }
}
