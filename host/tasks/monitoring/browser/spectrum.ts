// Draws each electrode's spectrum, on a logarithmic scale.

import { toneOf } from '../display-text.ts';
import type { Fitness } from '../events.ts';
import { byId, label, pathThrough, svg } from './dom.ts';

const [LEFT, AXIS, EDGE] = [44, 20, 10];
/** Powers of ten of µV²/Hz. */
const DECADES = [-2, -1, 0, 1, 2, 3, 4];
const ALPHA_HZ = [8, 13];

export function drawSpectrum({ spectrum: { binHz, densities }, electrodes }: Fitness): void {
  const chart = byId('spectrum');
  if (densities.length === 0) return;
  const highestHz = (densities[0].length - 1) * binHz;
  const [right, floor] = [chart.clientWidth - EDGE, chart.clientHeight - AXIS];
  const [least, most] = [DECADES[0], DECADES[DECADES.length - 1]];
  const x = (hz: number): number => LEFT + (hz / highestHz) * (right - LEFT);
  const y = (decade: number): number =>
    floor - ((Math.min(most, Math.max(least, decade)) - least) / (most - least)) * (floor - EDGE);
  const [from, to] = ALPHA_HZ.map(x);
  const ticks = Array.from({ length: highestHz / 10 + 1 }, (_, tens) => 10 * tens);
  const curves = densities.map((own, channel) => {
    const points = own.map((density, bin) => [x(bin * binHz), y(Math.log10(density))]).slice(1);
    return pathThrough([points], `trace ${toneOf(electrodes[channel].faults)}`);
  });
  chart.replaceChildren(
    svg('rect', { x: from, y: EDGE, width: to - from, height: floor - EDGE, class: 'chosen' }),
    ...DECADES.flatMap((decade) => [
      label(LEFT - 6, y(decade), Number(`1e${decade}`), 'end'),
      svg('line', { x1: LEFT, x2: right, y1: y(decade), y2: y(decade), class: 'rule' }),
    ]),
    label((from + to) / 2, EDGE + 10, 'alpha'),
    ...ticks.map((hz) => label(x(hz), floor + AXIS / 2 + 2, hz)),
    ...curves,
  );
}
