import type { Experiment } from '../host/learning/experiments/experiment.ts';
import { errorsByKind } from '../host/tasks/reporting/analysis/feature-errors.ts';
import { printTable } from './support.ts';

/** Integer features against float ones, by kind of feature, over all bands and channels. */
export function benchErrors({ pipeline, examples, recipe }: Experiment, title: string): void {
  const rows = errorsByKind(pipeline.plan, examples).map(({ name, relative, inSpreads }) => [
    name,
    ...[
      relative?.median,
      relative?.percentile99,
      relative?.worst,
      inSpreads?.median,
      inSpreads?.percentile99,
    ].map((error) => error?.toExponential(1) ?? ''),
  ]);
  printTable(`Error of the integer features of ${recipe.name} on ${title}`, [
    ['feature', 'relative: median', '99%', 'worst', 'in SDs: median', '99%'],
    ...rows,
  ]);
}
