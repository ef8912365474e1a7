// The report's section on how the scores vary between subjects.

import { counted, grouped } from '../../../support/text/format.ts';
import { type Estimate, estimateMean } from '../analysis/interval.ts';
import { scoreSubjects, type SubjectScores } from '../analysis/subjects.ts';
import { decimal, linearAxis } from '../page/axis.ts';
import { absent, details, plotTable, type Section, table } from '../page/blocks.ts';
import { along, legend, line, mark, SERIES } from '../page/marks.ts';
import { html, type Markup } from '../../../support/text/markup.ts';
import { captionOf, cellsOf, personalMetric, splitPhrase, valuesOf } from '../page/scores.ts';
import type { Report } from '../analysis/report.ts';

/** People's dots lie above the mean, on a few levels so that equal scores stay apart. */
const DOT_HEIGHTS = [0.66, 0.84, 0.75];
const MEAN_HEIGHT = 0.3;

function intervalText({ interval }: Estimate): string {
  return interval?.map((end) => decimal(end)).join(' to ') ?? 'none';
}

/** `gains` is each person's lead over the trivial guess, which makes this a paired test. */
export function verdictOn(gains: number[]): Markup {
  const gain = estimateMean(gains);
  const [low, high] = gain.interval ?? [0, 0];
  const finding = low > 0 ? 'Better than' : high < 0 ? 'Worse than' : 'Not shown to differ from';
  return html`<p class="verdict">
    <b>${finding} the trivial guess.</b> Fixed point's lead is ${decimal(gain.mean)} on average (95%
    interval ${intervalText(gain)}), and it is ahead for ${gains.filter((lead) => lead > 0).length}
    of ${counted(gains.length, 'subject')}.
  </p>`;
}

function spread(target: string, subjects: SubjectScores[]): Markup {
  const metric = personalMetric(subjects[0].targets[target]);
  const scores = subjects.map(({ targets }) => valuesOf(targets[target], metric));
  const estimates = SERIES.map((_, column) => estimateMean(scores.map((row) => row[column])));
  // A t interval from few people can leave the range 0 to 1, which the scores cannot, so clip it.
  const intervals = estimates.map(({ interval = [] }) =>
    interval.map((end) => Math.min(Math.max(end, 0), 1)),
  );
  const axis = linearAxis([0, ...scores.flat(), ...intervals.flat()]);
  const rows = SERIES.map((series, column) => {
    const [{ mean }, interval] = [estimates[column], intervals[column]];
    const [low, high] = interval.map((end) => along(axis, end, MEAN_HEIGHT));
    return {
      label: series,
      cells: [decimal(mean), ...interval.map((end) => decimal(end))],
      marks: [
        scores.map((row, at) =>
          mark('person', along(axis, row[column], DOT_HEIGHTS[at % DOT_HEIGHTS.length])),
        ),
        line('interval', low, high),
        mark(series, along(axis, mean, MEAN_HEIGHT)),
      ],
    };
  });
  const sign = metric.lowerIsBetter ? -1 : 1;
  return html`<div class="spread">
    ${plotTable(captionOf(target, metric), ['model', 'mean', 'low', 'high'], rows, axis)}
    ${verdictOn(scores.map(([, fixed, trivial]) => sign * (fixed - trivial)))}
  </div>`;
}

function everySubject(target: string, subjects: SubjectScores[]): Markup {
  const metric = personalMetric(subjects[0].targets[target]);
  const rows = subjects.map(({ subject, windows, targets }) => ({
    label: subject,
    cells: [grouped(windows), ...cellsOf(targets[target], metric)],
  }));
  return table(captionOf(target, metric), ['subject', 'windows', ...SERIES], rows);
}

export function subjectsSection({ experiment, outcomes, evaluation }: Report): Section {
  const subjects = scoreSubjects(experiment.targets, outcomes);
  const targets = Object.keys(evaluation.targets);
  const tables = targets.map((target) => everySubject(target, subjects));
  const heading = { id: 'subjects', title: 'Spread over subjects' };
  if (subjects.length < 2) {
    const reason = `Only one subject was scored on ${splitPhrase(evaluation)}, so there is no spread and no confidence interval.`;
    return { ...heading, body: [absent(reason), tables] };
  }
  const body = html`<p>
      Each of the ${counted(subjects.length, 'subject')} is scored alone, on
      ${splitPhrase(evaluation)}, and counts once. Low and high bound the 95% confidence interval of
      the mean, over subjects and not over windows.
    </p>
    ${legend([
      ['person', 'one subject'],
      ['fixed', 'mean and interval'],
    ])}
    ${targets.map((target) => spread(target, subjects))}
    <p class="note">
      Intervals are Student's t, cut at 0 and 1. Folds share training data, so they are if anything
      too narrow.
      ${experiment.targets.some(({ kind }) => kind === 'rating') && "Ratings are scored by MAE here, since one person's few ratings give no steady PCC."}
      A person's balanced accuracy covers the classes that they have.
    </p>
    ${details('Every subject', tables)}`;
  return { ...heading, body };
}
