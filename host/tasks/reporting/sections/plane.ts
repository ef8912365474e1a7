// The report's section on the plane of valence and arousal.

import { grouped } from '../../../support/text/format.ts';
import { normalizedThreshold } from '../../../learning/evaluation/scoring.ts';
import { type Confusion, confusions } from '../analysis/confusion.ts';
import { type Plane, planeOf, type Point } from '../analysis/plane.ts';
import { axisThrough, decimal, percent } from '../page/axis.ts';
import { absent, headings, scrollingTable, type Section, sumOf, table } from '../page/blocks.ts';
import { chart, legend, line, mark, type Place } from '../page/marks.ts';
import { html, type Markup } from '../../../support/text/markup.ts';
import { splitPhrase } from '../page/scores.ts';
import type { Report } from '../analysis/report.ts';
import { heatCell } from './confusion.ts';

function drawPlane({ scale, density, groups }: Plane): Markup {
  // Half a cell of margin on each side, since the outer cells are centred on the scale's ends.
  const cell = 1 / density.length;
  const inset = (share: number): number => cell / 2 + share * (1 - cell);
  const placeOf = ([across, up]: Point): Place => [inset(across), inset(up)];
  const values = [0, 0.25, 0.5, 0.75, 1].map((at) => scale.min + at * (scale.max - scale.min));
  const { ticks, share } = axisThrough(values, values.every(Number.isInteger) ? 0 : 2);
  const axis = { ticks, share: (value: number) => inset(share(value)) };

  const most = Math.max(...density.flat());
  const cells = density.map((column, across) =>
    column.map((count, up) => {
      const [x, y, side] = [across * cell, 1 - (up + 1) * cell, cell].map(percent);
      const opacity = Math.sqrt(count / most).toFixed(2);
      const box = html`x="${x}" y="${y}" width="${side}" height="${side}"`;
      return count > 0 && html`<rect class="density" ${box} opacity="${opacity}" />`;
    }),
  );
  const cut = inset(normalizedThreshold(scale));
  return chart({
    summary: 'Rated and predicted valence and arousal. The table beside it has the same points.',
    across: { ...axis, title: 'valence' },
    up: { ...axis, title: 'arousal' },
    isSquare: true,
    marks: [
      cells,
      line('limit', [cut, 0], [cut, 1]),
      line('limit', [0, cut], [1, cut]),
      groups.map(({ rated, predicted }) => line('link', placeOf(rated), placeOf(predicted))),
      groups.map(({ rated }) => mark('rated', placeOf(rated))),
      groups.map(({ predicted }) => mark('fixed', placeOf(predicted))),
    ],
  });
}

function ofRatings(plane: Plane, split: string): Markup {
  const { min, max } = plane.scale;
  const text = (point: Point): string =>
    point.map((share) => decimal(min + share * (max - min), 1)).join(', ');
  const rows = plane.groups.map(({ rated, predicted, trials, windows }) => ({
    label: text(rated),
    cells: [text(predicted), grouped(trials), grouped(windows)],
  }));
  return html`<p>
      Each line joins a rating to the mean fixed-point prediction for its windows, on ${split}:
      shorter is better. ${plane.pooled && 'Ratings that lie close together share a line.'} Shading
      shows where single predictions fall, and dashed lines separate low from high.
    </p>
    ${legend([
      ['rated', 'rated'],
      ['fixed', 'mean prediction'],
    ])}
    <div class="panels halves">
      ${drawPlane(plane)}
      ${table('valence, arousal', ['rated', 'predicted', 'trials', 'windows'], rows)}
    </div>`;
}

/** Classes are numbered by level of valence, and within that by level of arousal. */
function ofRegions({ labels, counts }: Confusion, split: string): Markup {
  const levels = labels.length === 4 ? ['low', 'high'] : ['low', 'medium', 'high'];
  const rows = levels.map((arousal, up) => {
    const cells = levels.map((_, across) => {
      const at = across * levels.length + up;
      const total = sumOf(counts[at]);
      return heatCell(counts[at][at], total, `${labels[at]}, of ${grouped(total)}`);
    });
    return html`<tr>
      <th scope="row">${arousal} arousal</th>
      ${cells}
    </tr>`;
  });
  const head = [html`<td></td>`, headings(levels.map((level) => `${level} valence`))];
  return html`<p>
      This recipe predicts regions of the plane, not points. Each shows the share of its windows
      that the fixed-point model puts there, on ${split}.
    </p>
    ${scrollingTable('Windows placed in the right region', head, rows.reverse(), 'heat')}`;
}

export function planeSection({ experiment: { targets }, outcomes, evaluation }: Report): Section {
  const split = splitPhrase(evaluation);
  const plane = planeOf(targets, outcomes);
  const regions = confusions(targets, outcomes).find(({ name }) => /^(quadrant|state)$/.test(name));
  const names = targets.map(({ name }) => name).join(' and ');
  const body = plane
    ? ofRatings(plane, split)
    : regions
      ? ofRegions(regions, split)
      : absent(`The plane needs both valence and arousal, and this model predicts only ${names}.`);
  return { id: 'plane', title: 'Valence and arousal', body };
}
