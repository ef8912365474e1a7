// Sorts items by a score, for selection and elimination.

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
