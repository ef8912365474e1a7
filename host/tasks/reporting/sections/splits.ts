// The report's section that compares the scores on each split.

import { counted } from '../../../support/text/format.ts';
import type { TargetResult } from '../../../learning/evaluation/verdict.ts';
import { SPLITS } from '../../../learning/experiments/split-names.ts';
import { decimal, linearAxis } from '../page/axis.ts';
import {
  absent,
  details,
  plotTable,
  type Row,
  type Section,
  table,
  terms,
} from '../page/blocks.ts';
import { along, legend, line, mark, SERIES } from '../page/marks.ts';
import { html, type Markup } from '../../../support/text/markup.ts';
import {
  allMetrics,
  captionOf,
  cellsOf,
  mainMetric,
  type Metric,
  valuesOf,
} from '../page/scores.ts';
import type { Report } from '../analysis/report.ts';

interface Scored {
  name: string;
  method: string;
  leaks: boolean;
  isChosen: boolean;
  targets: Record<string, TargetResult>;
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

const LEGEND = legend([
  ['float', 'float'],
  ['fixed', 'fixed point'],
  ['trivial', 'best guess without EEG'],
]);
const COLUMNS = [...SERIES, 'without EEG'];

function allCells(result: TargetResult, metric: Metric): string[] {
  return [...cellsOf(result, metric), decimal(result.withoutEeg[metric.key] as number)];
}

function targetPlot(target: string, splits: Scored[]): Markup {
  const metric = mainMetric(splits[0].targets[target]);
  const values = splits.flatMap(({ targets }) => valuesOf(targets[target], metric));
  const axis = linearAxis([0, 1, ...values]);
  const rows = splits.map((split): Row => {
    const scores = split.targets[target];
    const [float, fixed] = valuesOf(scores, metric).map((value) => along(axis, value));
    const guess = along(axis, scores.withoutEeg[metric.key] as number);
    return {
      label: labelOf(split),
      note: scores.verdict,
      style: split.isChosen && 'chosen',
      cells: allCells(scores, metric),
      marks: [
        line('link', guess, fixed),
        mark('trivial', guess),
        mark('float', float),
        mark('fixed', fixed),
      ],
    };
  });
  return plotTable(captionOf(target, metric), ['split', ...COLUMNS], rows, axis);
}

function everyScore(target: string, splits: Scored[]): Markup {
  const rows = allMetrics(splits[0].targets[target]).flatMap((metric) =>
    splits.map((split) => ({
      label: html`${metric.title}, ${labelOf(split)}`,
      cells: allCells(split.targets[target], metric),
    })),
  );
  return table(target, ['score and split', ...COLUMNS], rows);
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
    ${terms(splits.map((split) => [labelOf(split), split.method]))} ${missing} ${LEGEND}
    ${targets.map((target) => targetPlot(target, splits))}
    <p class="note">
      Scores pool all held-out windows. The trivial guess is the best constant answer. The guess
      without EEG also knows the training labels of the same person, session or recording.
      ${
        experiment.targets.some(({ kind }) => kind === 'rating') &&
        'A model that has learnt nothing often gets a PCC below zero, because holding out high ratings lowers its mean. MAE and RMSE are on a scale of 0 to 1.'
      }
    </p>
    ${details(
      'Every score',
      targets.map((target) => everyScore(target, splits)),
    )}`;
  return { id: 'splits', title: 'Scores by split', body };
}
