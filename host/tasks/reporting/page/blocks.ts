// The pieces that sections are made of. Most charts are tables with a column of marks.

import { grouped } from '../../../support/text/format.ts';
import { type Axis, percent } from './axis.ts';
import { gridAcross, labelsAcross } from './marks.ts';
import { type Content, html, type Markup } from '../../../support/text/markup.ts';

export interface Section {
  id: string;
  title: string;
  body: Content;
}

export interface Row {
  label: Content;
  /** Smaller, under the label. */
  note?: Content;
  cells: Content[];
  marks?: Content;
  style?: 'chosen' | 'total' | 'within' | false;
}

function rowMarkup({ label, note, cells, style }: Row, plot?: Content): Markup {
  return html`<tr class="${style}">
    <th scope="row">${label}${note && html`<small>${note}</small>`}</th>
    ${cells.map((cell) => html`<td>${cell}</td>`)}${plot}
  </tr>`;
}

export function headings(titles: Content[]): Markup[] {
  return titles.map((title) => html`<th scope="col">${title}</th>`);
}

function tableMarkup(caption: Content, head: Content, rows: Content, style: string): Markup {
  return html`<table class="${style}">
    <caption>
      ${caption}
    </caption>
    <thead>
      <tr>
        ${head}
      </tr>
    </thead>
    <tbody>
      ${rows}
    </tbody>
  </table>`;
}

/** A table that scrolls sideways where it is wider than the screen. */
export function scrollingTable(caption: string, head: Content, rows: Content, style = ''): Markup {
  return html`<div class="scroll" tabindex="0" role="group" aria-label="${caption}">
    ${tableMarkup(caption, head, rows, style)}
  </div>`;
}

export function table(caption: string, titles: string[], rows: Row[]): Markup {
  const body = rows.map((row) => rowMarkup(row));
  return scrollingTable(caption, headings(titles), body);
}

/** A definition list. A term whose definition is empty is left out. */
export function terms(entries: [term: Content, definition: Content][]): Markup {
  const items = entries
    .filter(([, definition]) => definition)
    .map(([term, definition]) => [html`<dt>${term}</dt>`, html`<dd>${definition}</dd>`]);
  return html`<dl class="terms">${items}</dl>`;
}

/** A table with a column of marks, which screen readers skip since it repeats the numbers. */
export function plotTable(caption: Content, titles: string[], rows: Row[], axis?: Axis): Markup {
  const plot = (marks: Content): Markup =>
    html`<td class="plot" aria-hidden="true">${marks && html`<svg>${marks}</svg>`}</td>`;
  const body = rows.map((row) =>
    rowMarkup(row, plot(row.marks && [axis && gridAcross(axis), row.marks])),
  );
  const head = [headings(titles), plot(axis && labelsAcross(axis, -6))];
  return tableMarkup(caption, head, body, axis ? 'plotted' : 'plotted bars');
}

export type Part = Pick<Row, 'label' | 'note'> & {
  amount: number;
  /** Counted in the part before it, and so not in the total. */
  isWithin?: boolean;
};

/** Parts of a whole, as bars, and then their total. */
export function shareTable(caption: string, unit: string, parts: Part[]): Markup {
  const total = parts.reduce((sum, { amount, isWithin }) => sum + (isWithin ? 0 : amount), 0);
  const bar = (share: number): Markup =>
    html`<rect class="bar" y="25%" height="50%" width="${percent(share)}" />`;
  const rows = parts.map(({ label, note, amount, isWithin }): Row => ({
    label,
    note,
    style: isWithin && 'within',
    cells: [grouped(amount), `${((100 * amount) / total).toFixed(1)}%`],
    marks: bar(Math.max(amount, 0) / total),
  }));
  const sum: Row = { label: 'total', style: 'total', cells: [grouped(total), '100%'] };
  return plotTable(caption, ['part', unit, 'share'], [...rows, sum]);
}

export function details(summary: string, body: Content): Markup {
  return html`<details>
    <summary>${summary}</summary>
    ${body}
  </details>`;
}

/** Says why something is not on the page. */
export function absent(reason: Content): Markup {
  return html`<p class="absent">${reason}</p>`;
}

export function sumOf(counts: number[]): number {
  return counts.reduce((a, b) => a + b, 0);
}
