// The report's section on score against model size.

import { counted, grouped } from '../../../support/text/format.ts';
import { MOST_OWN_MODELS, type Size } from '../analysis/budgets.ts';
import { linearAxis, logAxis } from '../page/axis.ts';
import { absent, type Row, type Section, table, terms } from '../page/blocks.ts';
import { chart, line, mark, type Place, SERIES, SERIES_LEGEND } from '../page/marks.ts';
import { html, type Markup } from '../../../support/text/markup.ts';
import { captionOf, cellsOf, mainMetric, splitPhrase, valuesOf } from '../page/scores.ts';
import type { Report } from '../analysis/report.ts';

/** A size in the form that --flash-budget takes. */
function budgetText(bytes: number): string {
  return bytes % 2 ** 20 === 0 ? `${bytes / 2 ** 20}M` : `${bytes / 1024}k`;
}

function plot(target: string, sizes: Size[]): Markup {
  const metric = mainMetric(sizes[0].targets[target]);
  const scores = sizes.map(({ targets }) => valuesOf(targets[target], metric));
  const byteCounts = sizes.map(({ bytes }) => bytes);
  const across = logAxis(byteCounts, 2, budgetText);
  const up = linearAxis(scores.flat());
  const marks = (['trivial', 'float', 'fixed'] as const).map((series) => {
    const places = sizes.map(({ bytes }, at): Place => [
      across.share(bytes),
      up.share(scores[at][SERIES.indexOf(series)]),
    ]);
    return [
      places.slice(1).map((place, at) => line(`curve ${series}`, places[at], place)),
      places.map((place) => mark(series, place)),
    ];
  });
  const rows = sizes.map(({ budget, bytes, targets }, at): Row => ({
    label: budget === undefined ? 'this model' : budgetText(budget),
    style: at === 0 && 'chosen',
    cells: [grouped(bytes), ...cellsOf(targets[target], metric)],
  }));
  return html`<div class="panels halves">
    ${table(captionOf(target, metric), ['budget', 'bytes', ...SERIES], rows)}
    ${chart({
      summary: `${metric.title} of ${target} against bytes. The table beside it has the same points.`,
      across: { ...across, title: 'bytes, module and tables' },
      up: { ...up, title: metric.title },
      marks,
    })}
  </div>`;
}

export function budgetsSection({ evaluation, experiment, curve }: Report): Section {
  const { sizes, folds, windows, floor } = curve;
  const isReduced = folds !== evaluation.folds || windows !== evaluation.windows;
  const reduction = [
    ` To save time these scores come from ${counted(folds, 'fold')}`,
    evaluation.perSubject && ` of at most ${MOST_OWN_MODELS} subjects`,
    evaluation.enrolment && ' without enrolment',
    `, ${counted(windows, 'window')} in all, and so differ from those above.`,
  ];
  const methods = terms(sizes.map(({ budget, method }) => [budget && budgetText(budget), method]));
  const body = html`<p>
      The same recipe under smaller values of <code>--flash-budget</code>, on
      ${splitPhrase({ ...evaluation, enrolment: undefined })}. Each fold shrinks its own model; the
      bytes are those of the model trained on every window.${isReduced && reduction}
    </p>
    ${methods} ${SERIES_LEGEND} ${experiment.targets.map(({ name }) => plot(name, sizes))}
    ${floor && absent(html`<b>No model within ${budgetText(floor.budget)}.</b> ${floor.reason}`)}`;
  return { id: 'budgets', title: 'Score against bytes', body };
}
