// Turns a model's scores into a prediction. A rating is in Q14, from 0 to 1.

const RATING_ONE = 1 << 14;

export function clampRating(rating: i64): i32 {
  return i32(max(min(rating, i64(RATING_ONE)), 0));
}

/** The index of the largest of `count` i32 scores. The first wins a tie. */
export function bestClass(scores: usize, count: i32): i32 {
  let best = 0;
  for (let candidate = 1; candidate < count; candidate++) {
    if (load<i32>(scores + candidate * 4) > load<i32>(scores + best * 4)) best = candidate;
  }
  return best;
}

/** base + round(sum * gain / 2^24), as a rating. */
export function scaledRating(sum: i32, gain: i32, base: i32): i32 {
  return clampRating(((i64(sum) * gain + (1 << 23)) >> 24) + base);
}
