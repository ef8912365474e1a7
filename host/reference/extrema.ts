/** Counts a signal's local maxima and minima. A plateau counts once, if the signal turns there. */
export function countExtrema(samples: ArrayLike<number>): number {
  let [extrema, direction] = [0, 0];
  for (let i = 1; i < samples.length; i++) {
    const next = Math.sign(samples[i] - samples[i - 1]);
    if (next * direction < 0) extrema++;
    if (next !== 0) direction = next;
  }
  return extrema;
}
