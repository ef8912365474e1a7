// Draws the signal quality at each electrode, on a map of the head.

import { toneOf } from '../display-text.ts';
import { byId, html, label, setText, svg } from './dom.ts';

const HEAD = 100;
const LARGEST_ELECTRODE = 13;

/** Each row's place from nasion to inion, in tenths. The halves are the 10-5 system's rows. */
const ROWS: Record<string, number> = {
  ...{ Fp: 1, AFp: 1.5, AF: 2, AFF: 2.5, F: 3, FFC: 3.5, FFT: 3.5, FC: 4, FT: 4, FCC: 4.5 },
  ...{ FTT: 4.5, C: 5, T: 5, CCP: 5.5, TTP: 5.5, CP: 6, TP: 6, CPP: 6.5, TPP: 6.5, P: 7 },
  ...{ PPO: 7.5, PO: 8, POO: 8.5, O: 9 },
};
/** The radius of the circle through Fpz, T7, Oz and T8, where the head's radius is 1. */
const RING = 0.8;

/** The distances to the right of Cz and behind it. Undefined for a name outside the system. */
export function positionOf(name: string): [number, number] | undefined {
  const [, letters, column, half] = /^([A-Z]+p?)(z|\d+)(h?)$/.exec(name) ?? [];
  const row: number | undefined = ROWS[letters];
  if (row === undefined) return undefined;
  const onMidline = row / 5 - 1;
  if (column === 'z') return [0, onMidline];
  // A row meets the ring at its electrodes 7 and 8. The rows Fp and O lie on the ring itself.
  const steps = Math.ceil(Number(column) / 2) - (half ? 0.5 : 0);
  const outwards = row === 1 || row === 9 ? Math.min(steps, 1) : Math.min(steps, 5) / 4;
  const angle = (row / 10) * Math.PI;
  const side = Number(column) % 2 === 1 ? -1 : 1;
  return [
    side * outwards * RING * Math.sin(angle),
    onMidline + outwards ** 2 * (-RING * Math.cos(angle) - onMidline),
  ];
}

function outline(): SVGElement[] {
  const ear = (cx: number): SVGElement => svg('ellipse', { cx, rx: 8, ry: 17, class: 'scalp' });
  return [
    svg('path', { d: `M-13 ${2 - HEAD}L0 ${-13 - HEAD}L13 ${2 - HEAD}`, class: 'scalp' }),
    ear(-HEAD - 1),
    ear(HEAD + 1),
    svg('circle', { r: HEAD, class: 'scalp' }),
    svg('circle', { r: 0.8 * HEAD, class: 'rule' }),
    svg('path', { d: `M${-HEAD} 0H${HEAD}M0 ${-HEAD}V${HEAD}`, class: 'rule' }),
  ];
}

/** An electrode's faults, or undefined while they are not known. */
export type FaultsOf = (channel: string) => string[] | undefined;

export function drawHead(channels: string[], faultsOf: FaultsOf): void {
  const electrodes = channels.map((name) => {
    const faults = faultsOf(name);
    const tone = faults ? toneOf(faults) : 'unknown';
    const caption = `${name} ${faults ? faults.join(', ') || 'ok' : 'unknown'}`;
    return { name, tone, caption, at: positionOf(name)?.map((share) => share * HEAD) };
  });
  const places = electrodes.flatMap(({ at }) => (at ? [at] : []));
  const distances = places.flatMap(([x, y], index) =>
    places.slice(0, index).map(([otherX, otherY]) => Math.hypot(x - otherX, y - otherY)),
  );
  const r = Math.max(4, Math.min(LARGEST_ELECTRODE, ...distances.map((apart) => apart / 2 - 0.3)));

  const dots = electrodes.flatMap(({ name, tone, caption, at }) => {
    if (!at) return [];
    const attributes = {
      class: `electrode ${tone}`,
      transform: `translate(${at})`,
      'font-size': 0.8 * r,
    };
    return svg('g', attributes, svg('title', {}, caption), svg('circle', { r }), label(0, 0, name));
  });
  byId('head').setAttribute('viewBox', '-112 -116 224 224');
  byId('head').replaceChildren(...outline(), ...dots);
  const named = electrodes.filter(({ at, tone }) => !at || tone === 'bad' || tone === 'doubtful');
  byId('faults').replaceChildren(
    ...named.map(({ tone, caption }) => html('li', { class: tone }, caption)),
  );
  const good = electrodes.filter(({ tone }) => tone === 'good').length;
  const isKnown = electrodes.every(({ tone }) => tone !== 'unknown');
  setText('good', isKnown ? `${good} of ${channels.length} good` : '');
}
