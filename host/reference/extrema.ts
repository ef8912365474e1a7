/** The number of maxima and minima. A level stretch counts once, if the curve turns there. */
export function countExtrema(samples: ArrayLike<number>): number {
  let [turns, heading] = [0, 0];
  for (let i = 1; i < samples.length; i++) {
    const next = Math.sign(samples[i] - samples[i - 1]);
    if (next * heading < 0) turns++;
    if (next !== 0) heading = next;
  }
  return turns;
}
