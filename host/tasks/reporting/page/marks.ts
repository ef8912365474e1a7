// The SVG marks of the charts. Series differ in shape as well as in colour.

import { type Axis, percent } from './axis.ts';
import { type Content, html, type Markup } from '../../../support/text/markup.ts';

export const SERIES = ['float', 'fixed', 'trivial'] as const;

/** Across and up, each from 0 to 1. */
export type Place = [number, number];

const SHAPES = {
  float: html`<circle class="float" r="6.5" />`,
  fixed: html`<circle class="fixed" r="4" />`,
  trivial: html`<path class="trivial" d="M0-6.5 5 0 0 6.5-5 0z" />`,
  rated: html`<rect class="rated" x="-4" y="-4" width="8" height="8" />`,
  worst: html`<path class="worst" d="M-4-4 4 4M-4 4 4-4" />`,
  end: html`<path class="end" d="M0-6V6" />`,
};

type Shape = keyof typeof SHAPES;

export function mark(shape: Shape, [across, up]: Place): Markup {
  return html`<svg x="${percent(across)}" y="${percent(1 - up)}">${SHAPES[shape]}</svg>`;
}

export function line(style: string, from: Place, to: Place): Markup {
  const [x1, y1, x2, y2] = [from[0], 1 - from[1], to[0], 1 - to[1]].map(percent);
  return html`<line class="${style}" x1="${x1}" y1="${y1}" x2="${x2}" y2="${y2}" />`;
}

/** A place along a row of a table. */
export function along(axis: Axis, value: number, up = 0.5): Place {
  return [axis.share(value), up];
}

export function gridAcross(axis: Axis): Markup[] {
  return axis.ticks.map(({ value }) => line('grid', along(axis, value, 0), along(axis, value, 1)));
}

export function labelsAcross(axis: Axis, offset: number): Markup[] {
  return axis.ticks.map(
    ({ value, label }) =>
      html`<text x="${percent(axis.share(value))}" y="100%" dy="${offset}">${label}</text>`,
  );
}

export function legend(entries: [Shape, string][]): Markup {
  const items = entries.map(
    ([shape, text]) =>
      html`<li><svg aria-hidden="true">${mark(shape, [0.5, 0.5])}</svg>${text}</li>`,
  );
  return html`<ul class="legend">
    ${items}
  </ul>`;
}

export const SERIES_LEGEND = legend([
  ['float', 'float'],
  ['fixed', 'fixed point'],
  ['trivial', 'trivial guess'],
]);

interface Chart {
  /** The text alternative, for screen readers. */
  summary: string;
  across: Axis & { title: string };
  up: Axis & { title: string };
  marks: Content;
  isSquare?: boolean;
}

export function chart({ summary, across, up, marks, isSquare }: Chart): Markup {
  const levels = up.ticks.map(({ value, label }) => {
    const height = up.share(value);
    return html`${line('grid', [0, height], [1, height])}
      <text class="left" dx="-10" y="${percent(1 - height)}" dy="4">${label}</text>`;
  });
  return html`<div class="chart ${isSquare && 'square'}">
    <svg role="img" aria-label="${summary}">
      ${levels}${gridAcross(across)}${labelsAcross(across, 22)}
      <text class="title" x="50%" y="100%" dy="40">${across.title}</text>
      <svg y="50%"><text class="title" transform="rotate(-90)" dy="-46">${up.title}</text></svg>
      ${marks}
    </svg>
  </div>`;
}
