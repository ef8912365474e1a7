// Orders a session's trials so that time cannot stand in for the label. Electrodes settle and people
// tire, and a model would learn that drift from any label that came mostly early or late.

import { mean } from '../../reference/float/statistics.ts';
import { groupBy } from '../../support/group-by.ts';
import type { Random } from '../../support/random.ts';

type Grouped = { group: string };

/** With one trial of each group in a block, the wearer could foresee every other trial. */
const TRIALS_PER_BLOCK = 2;
const DRAWS = 64;

/** Spreads each group evenly over the session, in blocks within which chance decides. */
function draw<Trial extends Grouped>(groups: Trial[][], random: Random): Trial[] {
  const placed = groups.flatMap((group) =>
    random.shuffle([...group]).map((trial, at) => {
      const start = at - (at % TRIALS_PER_BLOCK);
      const size = Math.min(TRIALS_PER_BLOCK, group.length - start);
      return { trial, time: (start + size * random.uniform()) / group.length };
    }),
  );
  return placed.sort((a, b) => a.time - b.time).map(({ trial }) => trial);
}

/** How far the mean place of any group lies from the session's middle, in trials. */
export function driftOf(order: Grouped[]): number {
  const places = groupBy([...order.keys()], (at) => order[at].group).values();
  return Math.max(...Array.from(places, (own) => Math.abs(mean(own) - (order.length - 1) / 2)));
}

/** Of many such draws, the first with the least drift. */
export function balancedOrder<Trial extends Grouped>(trials: Trial[], random: Random): Trial[] {
  const groups = [...groupBy(trials, ({ group }) => group).values()];
  return Array.from({ length: DRAWS }, () => draw(groups, random))
    .map((order) => ({ order, drift: driftOf(order) }))
    .reduce((best, next) => (next.drift < best.drift ? next : best)).order;
}
