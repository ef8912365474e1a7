import type { Encoding } from '../../codegen/plan/plan.ts';
import type { Combiner } from '../pipeline/pipeline.ts';

interface Asymmetry {
  /** Stands between the two electrodes in a column's name. */
  separator: string;
  combinerFor(operands: Encoding): Combiner;
}

const minus = (left: number, right: number): number => left - right;
const DIFFERENCE: Combiner = { kind: 'difference', encoding: 'linear', float: minus };
const ENERGY_DIFFERENCE: Combiner = {
  kind: 'expandedDifference',
  encoding: 'signedLog',
  float: minus,
};

export const ASYMMETRIES = {
  differential: {
    separator: '-',
    combinerFor: (operands) => (operands === 'log' ? ENERGY_DIFFERENCE : DIFFERENCE),
  },
} satisfies Record<string, Asymmetry>;

export type AsymmetryName = keyof typeof ASYMMETRIES;
