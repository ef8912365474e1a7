import type { Combiner, Output } from '../pipeline/pipeline.ts';

interface Asymmetry {
  /** Stands between the two electrodes in a column's name. */
  separator: string;
  combinerFor(operand: Output, windowSamples: number): Combiner;
}

function difference({ encoding, summed }: Output, windowSamples: number): Combiner {
  const float = (left: number, right: number): number => left - right;
  if (encoding !== 'log') {
    return {
      plan: (pairs) => ({ kind: 'difference', pairs }),
      encoding: 'linear',
      unitExponent: 0,
      float,
    };
  }
  // A signed logarithm is straight below its unit. About 1 µV² a sample keeps it from magnifying
  // the sign of a difference that is only noise.
  const unitExponent = summed ? Math.round(Math.log2(windowSamples)) : 0;
  return {
    plan: (pairs) => ({ kind: 'expandedDifference', pairs, unitExponent }),
    encoding: 'signedLog',
    unitExponent,
    float,
  };
}

export const ASYMMETRIES = {
  differential: { separator: '-', combinerFor: difference },
} satisfies Record<string, Asymmetry>;

export type AsymmetryName = keyof typeof ASYMMETRIES;
