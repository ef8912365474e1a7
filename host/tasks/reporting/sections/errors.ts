// The report's section on the quantization error of the features.

import { counted } from '../../../support/text/format.ts';
import { INPUT_LEVELS_PER_UNIT } from '../../../learning/learner.ts';
import { errorsByFeature, errorsByKind, type Quantiles } from '../analysis/feature-errors.ts';
import { logAxis } from '../page/axis.ts';
import { details, plotTable, type Section, table } from '../page/blocks.ts';
import { along, legend, line, mark } from '../page/marks.ts';
import { html } from '../../../support/text/markup.ts';
import type { Report } from '../analysis/report.ts';

const INPUT_STEP = 1 / INPUT_LEVELS_PER_UNIT;
const LISTED_FEATURES = 20;
const TITLES = ['median', '99%', 'worst'];

function listOf({ median, percentile99, worst }: Quantiles): number[] {
  return [median, percentile99, worst];
}

function errorText(error: number): string {
  const rounded = Number(error.toPrecision(2));
  return rounded > 0 && rounded < 1e-4 ? rounded.toExponential() : String(rounded);
}

function cellsOf(errors: Quantiles | undefined): string[] {
  if (!errors) return TITLES.map(() => '–');
  return listOf(errors).map(errorText);
}

export function errorsSection({ experiment: { pipeline, examples } }: Report): Section {
  const kinds = errorsByKind(pipeline.plan, examples);
  const values = kinds.flatMap(({ inSpreads }) => (inSpreads ? listOf(inSpreads) : []));
  const axis = logAxis([INPUT_STEP, ...values], 10, errorText);
  const rows = kinds.map(({ name, featureCount, inSpreads }) => {
    const [median, most, worst] = inSpreads ? listOf(inSpreads).map((at) => along(axis, at)) : [];
    return {
      label: `${name} (${featureCount})`,
      cells: cellsOf(inSpreads),
      marks: inSpreads && [
        line('limit', along(axis, INPUT_STEP, 0), along(axis, INPUT_STEP, 1)),
        line('interval', median, most),
        [mark('fixed', median), mark('end', most), mark('worst', worst)],
      ],
    };
  });
  const largest = errorsByFeature(pipeline.plan, examples)
    .slice(0, LISTED_FEATURES)
    .map(({ name, inSpreads }) => ({ label: name, cells: cellsOf(inSpreads) }));
  const relative = kinds
    .filter(({ relative }) => relative)
    .map(({ name, relative }) => ({ label: name, cells: cellsOf(relative) }));
  const body = html`<p>
      The module's integer features against the float reference, on all
      ${counted(examples.length, 'window')} of the training data. Models read each feature as a
      byte, in steps of 1/${INPUT_LEVELS_PER_UNIT} of its standard deviation. The dashed line is one
      such step: an error well to its left seldom changes what a model sees.
    </p>
    ${legend([
      ['fixed', 'median'],
      ['end', '99th percentile'],
      ['worst', 'worst'],
    ])}
    ${plotTable('Error in standard deviations of the feature', ['kind (features)', ...TITLES], rows, axis)}
    ${details(
      `The ${counted(largest.length, 'feature')} with the largest errors`,
      table('Error in standard deviations, by 99th percentile', ['feature', ...TITLES], largest),
    )}
    ${details('Relative error', [
      table('Error as a fraction of the physical value', ['kind', ...TITLES], relative),
      html`<p class="note">An asymmetry crosses zero, and so has no relative error.</p>`,
    ])}`;
  return { id: 'errors', title: 'Quantization error', body };
}
