// The report's section that compares the scores on each split.

import { counted } from '../../../support/text/format.ts';
import type { TargetScores } from '../../../learning/evaluation/scoring.ts';
import { SPLITS } from '../../../learning/experiments/split-names.ts';
import { linearAxis } from '../page/axis.ts';
import {
  absent,
  details,
  plotTable,
  type Row,
  type Section,
  table,
  terms,
} from '../page/blocks.ts';
import { along, line, mark, SERIES, SERIES_LEGEND } from '../page/marks.ts';
import { html, type Markup } from '../../../support/text/markup.ts';
import { allMetrics, captionOf, cellsOf, mainMetric, valuesOf } from '../page/scores.ts';
import type { Report } from '../analysis/report.ts';

interface Scored {
  name: string;
  method: string;
  leaks: boolean;
  isChosen: boolean;
  targets: Record<string, TargetScores>;
}

function scoredSplits({ splits, evaluation }: Report): Scored[] {
  return splits.flatMap((run) => {
    if ('reason' in run) return [];
    const { split, folds, windows, targets, enrolment } = run.result;
    const method = split === 'test' ? 'other data' : `${SPLITS[split]}, ${counted(folds, 'fold')}`;
    const row = {
      name: split,
      method: `${method}, ${counted(windows, 'window')}`,
      leaks: split === 'shuffled',
      isChosen: split === evaluation.split,
      targets,
    };
    if (!enrolment) return [row];
    const enrolled = `the same windows, once the first ${enrolment.seconds} s of each trial are enrolled`;
    return [
      { ...row, isChosen: false, targets: enrolment.without },
      { ...row, name: `${split}, enrolled`, method: enrolled },
    ];
  });
}

function labelOf({ name, leaks }: Scored): Markup {
  return html`${name}${leaks && html` <span class="flag">leaks</span>`}`;
}

function targetPlot(target: string, splits: Scored[]): Markup {
  const metric = mainMetric(splits[0].targets[target]);
  const values = splits.flatMap(({ targets }) => valuesOf(targets[target], metric));
  const axis = linearAxis([0, 1, ...values]);
  const rows = splits.map((split): Row => {
    const scores = split.targets[target];
    const [float, fixed, trivial] = valuesOf(scores, metric).map((value) => along(axis, value));
    return {
      label: labelOf(split),
      style: split.isChosen && 'chosen',
      cells: cellsOf(scores, metric),
      marks: [
        // The line starts at zero at the least, since one from a negative PCC would look like a
        // gain.
        line('link', [Math.max(trivial[0], axis.share(0)), trivial[1]], fixed),
        mark('trivial', trivial),
        mark('float', float),
        mark('fixed', fixed),
      ],
    };
  });
  return plotTable(captionOf(target, metric), ['split', ...SERIES], rows, axis);
}

function everyScore(target: string, splits: Scored[]): Markup {
  const rows = allMetrics(splits[0].targets[target]).flatMap((metric) =>
    splits.map((split) => ({
      label: html`${metric.title}, ${labelOf(split)}`,
      cells: cellsOf(split.targets[target], metric),
    })),
  );
  return table(target, ['score and split', ...SERIES], rows);
}

export function splitsSection(report: Report): Section {
  const { evaluation, experiment, splits: runs } = report;
  const splits = scoredSplits(report);
  const targets = Object.keys(evaluation.targets);
  const missing = runs.map(
    (run) => 'reason' in run && absent(html`<b>No ${run.split} split.</b> ${run.reason}`),
  );
  const body = html`<p>
      What is held out decides what a score means. Only the subject split, or test data from other
      people, estimates the score on a new wearer. The shuffled split leaks: a held-out window
      overlaps or adjoins training windows of its own recording. The rest of this page uses the
      shaded row.
    </p>
    ${terms(splits.map((split) => [labelOf(split), split.method]))} ${missing} ${SERIES_LEGEND}
    ${targets.map((target) => targetPlot(target, splits))}
    <p class="note">
      Scores pool all held-out windows. The trivial guess ignores the signal: it is the mean rating,
      or the commonest class, of each fold's training windows.
      ${
        experiment.targets.some(({ kind }) => kind === 'rating') &&
        'Its PCC can fall below zero, because holding out high ratings lowers that mean; a model that only beats such a PCC has shown nothing. MAE and RMSE are on a scale of 0 to 1.'
      }
    </p>
    ${details(
      'Every score',
      targets.map((target) => everyScore(target, splits)),
    )}`;
  return { id: 'splits', title: 'Scores by split', body };
}
