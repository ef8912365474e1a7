// Hemispheric asymmetry: the difference or the ratio of a feature at a left and a right electrode.

import { LOG_FLOOR } from '../encoding.ts';
import type { Combiner, Output } from '../pipeline.ts';
import type { AsymmetryName } from '../recipe/feature-recipe.ts';

interface Asymmetry {
  /** Stands between the two electrodes in a column's name. */
  separator: string;
  combinerFor(operand: Output, windowSamples: number): Combiner;
}

function difference({ encoding, summed }: Output, windowSamples: number): Combiner {
  const float = (left: number, right: number): number => left - right;
  if (encoding !== 'log') {
    const kind = encoding === 'linear' ? 'difference' : 'signedDifference';
    return { plan: (pairs) => ({ kind, pairs }), encoding, unitExponent: 0, float };
  }
  // The signed logarithm is nearly linear below its unit. A unit of about 1 µV² a sample keeps it
  // from magnifying small differences, whose sign is only noise.
  const unitExponent = summed ? Math.round(Math.log2(windowSamples)) : 0;
  return {
    plan: (pairs) => ({ kind: 'expandedDifference', pairs, unitExponent }),
    encoding: 'signedLog',
    unitExponent,
    float,
  };
}

/** A linear ratio saturates here. */
const LARGEST_RATIO = 2 ** 14;

function ratio({ encoding }: Output): Combiner {
  if (encoding === 'log') {
    return {
      plan: (pairs) => ({ kind: 'difference', pairs }),
      encoding,
      unitExponent: 0,
      float: (left, right) => Math.max(left, 2 ** LOG_FLOOR) / Math.max(right, 2 ** LOG_FLOOR),
    };
  }
  return {
    plan: (pairs) => ({ kind: 'ratio', pairs, ofSignedLogs: encoding === 'signedLog' }),
    encoding: 'linear',
    unitExponent: 0,
    float: (left, right) =>
      right === 0 ? 0 : Math.min(Math.max(left / right, -LARGEST_RATIO), LARGEST_RATIO),
  };
}

export const ASYMMETRIES = {
  differential: { separator: '-', combinerFor: difference },
  rational: { separator: '/', combinerFor: ratio },
} satisfies Record<AsymmetryName, Asymmetry>;
