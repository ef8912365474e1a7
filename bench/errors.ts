import type { Study } from '../host/learning/examples.ts';
import { decodeValue } from '../host/pipeline/encoding.ts';
import { variance } from '../host/reference/float/statistics.ts';
import { printTable } from './support.ts';

function quantiles(values: number[], shares: number[]): string[] {
  const sorted = Float64Array.from(values).sort();
  return shares.map((share) => sorted[Math.floor(share * (sorted.length - 1))].toExponential(1));
}

/** Integer features against float ones, by kind of feature, over all bands and channels. */
export function benchErrors({ pipeline: { plan }, examples, recipe }: Study, title: string): void {
  const kinds = new Map<string, { relative: number[]; inSpreads: number[] }>();
  plan.features.forEach((index, column) => {
    const value = plan.values[index];
    const paired = value.stage === 'asymmetry';
    const kind = `${value.name.split('.').at(-1)}${paired ? ' asymmetry' : ''}`;
    const errors = kinds.get(kind) ?? { relative: [], inSpreads: [] };
    kinds.set(kind, errors);
    const spread = Math.sqrt(variance(examples.map(({ fixed }) => fixed[column])));
    for (const { fixed, float = fixed } of examples) {
      errors.inSpreads.push(Math.abs(fixed[column] - float[column]) / spread);
      // A difference crosses zero, where a relative error means nothing.
      if (!paired)
        errors.relative.push(
          Math.abs(decodeValue(fixed[column], value) / decodeValue(float[column], value) - 1),
        );
    }
  });
  printTable(`Error of the integer features of ${recipe.name} on ${title}`, [
    ['feature', 'relative: median', '99%', 'worst', 'in SDs: median', '99%'],
    ...[...kinds].map(([kind, { relative, inSpreads }]) => [
      kind,
      ...(relative.length > 0 ? quantiles(relative, [0.5, 0.99, 1]) : ['', '', '']),
      ...quantiles(inSpreads, [0.5, 0.99]),
    ]),
  ]);
}
