/** The items from the highest score to the lowest. The lower index wins a tie. */
export function ranked<Item>(items: Item[], scores: ArrayLike<number>): Item[] {
  return [...items.keys()]
    .sort((a, b) => (scores[a] === scores[b] ? a - b : scores[b] - scores[a]))
    .map((index) => items[index]);
}

/**
 * One round of backward elimination: the items, in their order, without the lowest scorers. It
 * removes the share `step` of them, but at least one, and leaves at least `keep`.
 */
export function survivors<Item>(
  items: Item[],
  scores: ArrayLike<number>,
  step: number,
  keep: number,
): Item[] {
  const removed = Math.max(Math.floor(step * items.length), 1);
  const best = new Set(ranked(items, scores).slice(0, Math.max(items.length - removed, keep)));
  return items.filter((item) => best.has(item));
}

/** Binary search for the largest integer from `least` to `most` that passes; else `least`. */
export function largestPassing(
  least: number,
  most: number,
  passes: (n: number) => boolean,
): number {
  while (least < most) {
    const middle = Math.ceil((least + most) / 2);
    if (passes(middle)) least = middle;
    else most = middle - 1;
  }
  return least;
}
