// The report's section of confusion matrices.

import { counted, grouped } from '../../../support/text/format.ts';
import { type Confusion, confusions } from '../analysis/confusion.ts';
import { headings, scrollingTable, type Section, sumOf, table } from '../page/blocks.ts';
import { type Content, html, type Markup } from '../../../support/text/markup.ts';
import { splitPhrase } from '../page/scores.ts';
import type { Report } from '../analysis/report.ts';

/** A larger matrix cannot be read, or printed. */
const MOST_CLASSES = 12;

function shareText(count: number, total: number): string {
  if (total === 0) return '–';
  const share = Math.round((100 * count) / total);
  if (share === 0 && count > 0) return '<1%';
  return share === 100 && count < total ? '>99%' : `${share}%`;
}

/** A table cell, shaded by its share of `total`. */
export function heatCell(count: number, total: number, note: Content, isHit = false): Markup {
  const share = total > 0 ? count / total : 0;
  return html`<td class="${isHit && 'hit'}" style="--share:${share.toFixed(2)}">
    ${shareText(count, total)}<small>${note}</small>
  </td>`;
}

function matrix({ name, labels, counts }: Confusion): Markup {
  const rows = counts.map(
    (row, truth) =>
      html`<tr>
        <th scope="row">${labels[truth]}</th>
        ${row.map((count, said) => heatCell(count, sumOf(row), grouped(count), said === truth))}
      </tr>`,
  );
  const corner = html`<small>predicted →</small><small>true ↓</small>`;
  return scrollingTable(name, headings([corner, ...labels]), rows, 'heat');
}

function commonestMistakes({ name, labels, counts }: Confusion): Markup {
  const rows = counts.map((row, truth) => {
    const wrong = row.with(truth, 0);
    const most = Math.max(...wrong);
    const total = sumOf(row);
    const mistake = most > 0 ? labels[wrong.indexOf(most)] : '–';
    return {
      label: labels[truth],
      cells: [grouped(total), shareText(row[truth], total), mistake, shareText(most, total)],
    };
  });
  const caption = `${name}: ${labels.length} classes, too many for a matrix`;
  return table(caption, ['true class', 'windows', 'right', 'most often taken for', 'share'], rows);
}

export function confusionSection({ experiment, outcomes, evaluation }: Report): Section {
  const matrices = confusions(experiment.targets, outcomes);
  const figures = matrices.map((confusion) => {
    const { labels, disagreements } = confusion;
    return html`<div>
      ${labels.length > MOST_CLASSES ? commonestMistakes(confusion) : matrix(confusion)}
      <p class="note">Float differs on ${counted(disagreements, 'window')}.</p>
    </div>`;
  });
  const rating = experiment.targets.find((target) => target.kind === 'rating');
  const body = html`<p>
      The fixed-point model on ${splitPhrase(evaluation)}. Each cell gives its share of the row, and
      its number of windows; the outlined cells are the correct predictions.
      ${rating && `A rating above ${Number(rating.threshold.toFixed(3))} is high.`}
      ${matrices.some(({ name }) => name === 'quadrant') && 'LVHA is low valence with high arousal, and so on.'}
    </p>
    <div class="panels">${figures}</div>`;
  return { id: 'confusion', title: 'Confusion matrices', body };
}
