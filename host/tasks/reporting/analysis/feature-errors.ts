// Measures the error of the module's integer features against the float reference, on every window.

import type { Plan } from '../../../../codegen/plan/plan.ts';
import { decodeValue } from '../../../pipeline/encoding.ts';
import { variance } from '../../../reference/float/statistics.ts';
import type { FeatureWindow } from '../../../learning/experiments/baseline-finder.ts';

export interface Quantiles {
  median: number;
  percentile99: number;
  worst: number;
}

interface FeatureError {
  name: string;
  featureCount: number;
  /** In standard deviations of the encoded feature, as a model sees it. None if it is constant. */
  inSpreads?: Quantiles;
  /** Relative to the physical value. Absent for an asymmetry, which crosses zero. */
  relative?: Quantiles;
}

type Windows = Pick<FeatureWindow, 'fixed' | 'float'>[];

/** Errors that are not finite came from dividing by zero, and are left out. */
function quantilesOf(errors: Float32Array): Quantiles | undefined {
  // Infinity and NaN sort last.
  const last = errors.sort().findLastIndex(Number.isFinite);
  if (last < 0) return undefined;
  const [median, percentile99, worst] = [0.5, 0.99, 1].map((at) => errors[Math.round(at * last)]);
  return { median, percentile99, worst };
}

function pool(name: string, plan: Plan, windows: Windows, columns: number[]): FeatureError {
  const inSpreads = new Float32Array(columns.length * windows.length);
  const relative = new Float32Array(inSpreads.length).fill(NaN);
  let next = 0;
  for (const column of columns) {
    const value = plan.values[plan.features[column]];
    const spread = Math.sqrt(variance(windows.map(({ fixed }) => fixed[column])));
    for (const { fixed, float } of windows) {
      if (!float) throw new Error('The experiment was prepared without float features');
      if (value.stage !== 'asymmetry') {
        const ratio = decodeValue(fixed[column], value) / decodeValue(float[column], value);
        relative[next] = Math.abs(ratio - 1);
      }
      inSpreads[next++] = Math.abs(fixed[column] - float[column]) / spread;
    }
  }
  return {
    name,
    featureCount: columns.length,
    inSpreads: quantilesOf(inSpreads),
    relative: quantilesOf(relative),
  };
}

/** One for each kind of feature, over all its bands and channels. */
export function errorsByKind(plan: Plan, windows: Windows): FeatureError[] {
  const kinds = plan.features.map((index) => {
    const { name, stage } = plan.values[index];
    return `${name.split('.').at(-1)}${stage === 'asymmetry' ? ' asymmetry' : ''}`;
  });
  return [...new Set(kinds)].map((kind) => {
    const columns = [...kinds.keys()].filter((column) => kinds[column] === kind);
    return pool(kind, plan, windows, columns);
  });
}

/** One for each column, the largest 99th percentile first. */
export function errorsByFeature(plan: Plan, windows: Windows): FeatureError[] {
  return plan.features
    .map((index, column) => pool(plan.values[index].name, plan, windows, [column]))
    .sort((a, b) => (b.inSpreads?.percentile99 ?? 0) - (a.inSpreads?.percentile99 ?? 0));
}
