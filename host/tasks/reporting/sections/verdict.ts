// The verdicts at the top of the report, each with its interval and each person's score.

import type { TargetResult } from '../../../learning/evaluation/verdict.ts';
import { grouped } from '../../../support/text/format.ts';
import { html, type Markup } from '../../../support/text/markup.ts';
import type { Report } from '../analysis/report.ts';
import { decimal, linearAxis } from '../page/axis.ts';
import { details, plotTable, type Row, table } from '../page/blocks.ts';
import { along, chart, legend, line, mark, type Place } from '../page/marks.ts';
import { captionOf, mainMetric, personalMetric, splitPhrase } from '../page/scores.ts';

/** Longer names, or more of them, would collide under the chart. The table has them all. */
const MOST_NAME_LETTERS = 36;

function intervalPlot(result: TargetResult, isSmoothed: boolean): Markup {
  const { low, high, metric } = result.interval;
  const scoreOf = (series: 'fixed' | 'unsmoothed' | 'withoutEeg' | 'trivial'): number =>
    result[series][metric] as number;
  const axis = linearAxis([0, 1, low, scoreOf('unsmoothed')]);
  const toBeat = scoreOf('withoutEeg');
  const row = (label: string, shape: 'fixed' | 'trivial', score: number, more?: Markup): Row => ({
    label,
    cells: [decimal(score)],
    marks: [
      line('limit', along(axis, toBeat, 0), along(axis, toBeat, 1)),
      more,
      mark(shape, along(axis, score)),
    ],
  });
  const interval = line('interval', along(axis, low), along(axis, high));
  const rows = [
    {
      ...row('model', 'fixed', scoreOf('fixed'), interval),
      note: `${decimal(low, 2)} to ${decimal(high, 2)}`,
    },
    ...(isSmoothed ? [row('unsmoothed', 'fixed', scoreOf('unsmoothed'))] : []),
    row('without EEG', 'trivial', toBeat),
    row('trivial guess', 'trivial', scoreOf('trivial')),
  ];
  const caption = `${mainMetric(result).title}, with its 95% interval`;
  return plotTable(caption, ['', 'score'], rows, axis);
}

function peopleChart(target: string, result: TargetResult): Markup {
  const { subjects } = result;
  const metric = personalMetric(result);
  const scores = subjects.flatMap(({ fixed, trivial }) => [fixed, trivial]);
  const up = linearAxis([0, ...scores, metric.lowerIsBetter ? 0 : 1]);
  const share = (at: number): number => (at + 0.5) / subjects.length;
  const isNamed = subjects.every(
    ({ subject }) => subject.length * subjects.length <= MOST_NAME_LETTERS,
  );
  const ticks = isNamed ? subjects.map(({ subject }, at) => ({ value: at, label: subject })) : [];
  return chart({
    summary: `${metric.title} of ${target} for each person. The table below has the same points.`,
    across: { ticks, share, title: 'each person' },
    up: { ...up, title: metric.lowerIsBetter ? `${metric.title}, lower is better` : metric.title },
    marks: subjects.map(({ fixed, trivial }, at) => {
      const [model, guess] = [fixed, trivial].map((score): Place => [share(at), up.share(score)]);
      return [line('link', guess, model), mark('trivial', guess), mark('fixed', model)];
    }),
  });
}

function peopleTable(target: string, result: TargetResult): Markup {
  const rows = result.subjects.map(({ subject, windows, fixed, trivial }) => ({
    label: subject,
    cells: [grouped(windows), decimal(fixed), decimal(trivial)],
  }));
  const caption = captionOf(target, personalMetric(result));
  return table(caption, ['subject', 'windows', 'fixed', 'trivial'], rows);
}

export function verdicts({ evaluation }: Report): Markup {
  const { targets, smoothingWindows, delaySeconds } = evaluation;
  const results = Object.entries(targets);
  const cards = results.map(
    ([target, result]) =>
      html`<div class="verdict ${result.verdict === 'better' && 'better'}">
        <h2>${target}: ${result.verdict}</h2>
        <p>${result.reason}</p>
        <div class="panels halves">
          ${intervalPlot(result, smoothingWindows > 1)} ${peopleChart(target, result)}
        </div>
      </div>`,
  );
  const tables = results.map(([target, result]) => peopleTable(target, result));
  return html`<p>
      Is the fixed-point model better than guessing, on <b>${splitPhrase(evaluation)}</b>?
    </p>
    <div id="verdicts">${cards}</div>
    ${legend([
      ['fixed', 'the model'],
      ['trivial', 'a guess that reads no EEG'],
    ])}
    <div id="subjects">${details('Every subject', tables)}</div>
    <p>A change of state takes about ${decimal(delaySeconds, 1)} s to show in the predictions.</p>`;
}
