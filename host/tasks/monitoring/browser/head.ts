// Draws the signal quality at each electrode, on a map of the head.

import type { Identity } from '../events.ts';
import { faultsAt, toneOf } from '../display-text.ts';
import { byId, html, label, setText, svg } from './dom.ts';
import { positionOf } from './positions.ts';
import type { LiveState } from '../live-state.ts';

const HEAD = 100;
const LARGEST_ELECTRODE = 13;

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

export function drawHead({ current, health }: LiveState, { channels }: Identity): void {
  const electrodes = channels.map((name) => {
    const faults = faultsAt(name, current, health);
    const tone = current || faults.length > 0 ? toneOf(faults) : 'unknown';
    const caption = `${name} ${faults.join(', ') || (current ? 'ok' : 'unknown')}`;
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
  setText('good', current ? `${good} of ${channels.length} good` : '');
}
