// Exact nearest neighbours and voting. Both references use them: on bytes, every sum is exact.

export interface Neighbour {
  row: number;
  /** Squared, for the Euclidean metric. */
  distance: number;
}

/** How many columns are summed between checks of whether a row can still qualify. */
const COLUMNS_PER_CHECK = 32;

export type Metric = 'manhattan' | 'euclidean';

/**
 * The `k` rows nearest to the query. The lower row wins a tie. `among`, in ascending order,
 * restricts the search to those rows.
 */
export function nearestRows<Numbers extends Uint8Array | Float32Array>(
  rows: Numbers,
  query: Numbers,
  k: number,
  metric: Metric,
  among?: Int32Array,
): Neighbour[] {
  const width = query.length;
  const squared = metric === 'euclidean';
  const nearest: Neighbour[] = [];
  let toBeat = Infinity;
  for (let at = 0; at < (among?.length ?? rows.length / width); at++) {
    const row = among?.[at] ?? at;
    const start = row * width;
    let distance = 0;
    for (let column = 0; column < width && distance < toBeat;) {
      for (const end = Math.min(column + COLUMNS_PER_CHECK, width); column < end; column++) {
        const gap = rows[start + column] - query[column];
        distance += squared ? gap * gap : Math.abs(gap);
      }
    }
    if (distance >= toBeat) continue;
    const rank = nearest.findLastIndex((neighbour) => neighbour.distance <= distance) + 1;
    nearest.splice(rank, 0, { row, distance });
    if (nearest.length > k) nearest.pop();
    if (nearest.length === k) toBeat = nearest[k - 1].distance;
  }
  return nearest;
}

/** The commonest class. The lower class wins a tie. */
export function vote(classes: ArrayLike<number>): number {
  const counts = new Map<number, number>();
  for (let i = 0; i < classes.length; i++)
    counts.set(classes[i], (counts.get(classes[i]) ?? 0) + 1);
  return [...counts].sort(([a, aCount], [b, bCount]) => bCount - aCount || a - b)[0][0];
}
