// Where the envelopes of a sift pass.

export interface Knots {
  positions: number[];
  values: number[];
}

/**
 * The maxima and the minima, each with a knot at both ends, or nothing if either has fewer than
 * two. A plateau's extremum is its last sample. An end lies level with the nearest extremum,
 * unless the signal there is beyond it.
 */
export function envelopeKnots(signal: ArrayLike<number>): [Knots, Knots] | undefined {
  const maxima: number[] = [];
  const minima: number[] = [];
  let heading = 0;
  for (let i = 0; i + 1 < signal.length; i++) {
    const turn = Math.sign(signal[i + 1] - signal[i]);
    if (turn === 0) continue;
    if (turn === -heading) (heading > 0 ? maxima : minima).push(i);
    heading = turn;
  }
  if (maxima.length < 2 || minima.length < 2) return undefined;

  const end = signal.length - 1;
  const withEnds = (extrema: number[], outermost: (a: number, b: number) => number): Knots => {
    const values = extrema.map((position) => signal[position]);
    return {
      positions: [0, ...extrema, end],
      values: [
        outermost(signal[0], values[0]),
        ...values,
        outermost(signal[end], values[values.length - 1]),
      ],
    };
  };
  return [withEnds(maxima, Math.max), withEnds(minima, Math.min)];
}
