// Draws each target over time, with the markers and the gaps.

import type { Target } from '../../../../codegen/plan/plan.ts';
import type { Identity, Prediction } from '../events.ts';
import { clock } from '../display-text.ts';
import { byId, label, pathThrough, setText, shortened, svg } from './dom.ts';
import type { LiveState } from '../live-state.ts';

const SHOWN_WINDOWS = 60;
const [TITLE, AXIS, RIGHT] = [22, 18, 8];
const CHARACTER = 7.2;
const LINE = 12;
const TICK_SECONDS = [1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 1800, 3600];
const LEAST_TICK_WIDTH = 60;

/** Heights run from 0 to 1. Classes take a lane each. */
function scaleOf(target: Target): { ticks: [string, number][]; heightOf(one: Prediction): number } {
  const { name } = target;
  if (target.kind === 'class') {
    const lane = (text: unknown): number =>
      (target.labels.indexOf(String(text)) + 0.5) / target.labels.length;
    return {
      ticks: target.labels.map((text) => [shortened(text, 11), lane(text)]),
      heightOf: ({ values }) => lane(values[name]),
    };
  }
  const { min, max } = target;
  return {
    ticks: [0, 0.5, 1].map((share) => [String(min + share * (max - min)), share]),
    heightOf: ({ values }) => Math.min(1, Math.max(0, (Number(values[name]) - min) / (max - min))),
  };
}

export function drawSeries(live: LiveState, { targets, hopSeconds }: Identity): void {
  const chart = byId('series');
  chart.style.setProperty('--rows', String(Math.max(targets.length, 1.5)));
  const scales = targets.map(scaleOf);
  const longest = Math.max(...scales.flatMap(({ ticks }) => ticks.map(([text]) => text.length)));
  const [left, right] = [8 + CHARACTER * longest, chart.clientWidth - RIGHT];
  const floor = chart.clientHeight - AXIS;
  const span = SHOWN_WINDOWS * hopSeconds;
  const from = Math.max(0, live.elapsed - span);
  const x = (elapsed: number): number =>
    left + (Math.max(0, elapsed - from) / span) * (right - left);
  const runs = live.runsSince(from);

  const rows = scales.flatMap(({ ticks, heightOf }, row) => {
    const top = (row * floor) / targets.length + TITLE;
    const height = floor / targets.length - TITLE - 4;
    const y = (share: number): number => top + (1 - share) * height;
    const stride = Math.ceil((ticks.length * LINE) / height);
    const points = runs.map((run) => run.map((one) => [x(one.elapsed), y(heightOf(one))]));
    const [cx, cy] = (live.predictions.at(-1)?.usable && points.at(-1)?.at(-1)) || [];
    return [
      label(left, top - 9, targets[row].name, 'title start'),
      svg('rect', { x: left, y: top, width: right - left, height, rx: 4, class: 'field' }),
      ...ticks
        .filter((_, index) => index % stride === 0)
        .flatMap(([text, share]) => [
          label(left - 6, y(share), text, 'end'),
          svg('line', { x1: left, x2: right, y1: y(share), y2: y(share), class: 'rule' }),
        ]),
      pathThrough(points, 'curve'),
      ...(cx === undefined ? [] : [svg('circle', { cx, cy, r: 4.5, class: 'point' })]),
    ];
  });

  let freeFrom = 0;
  const notes = live.notes
    .filter(({ elapsed }) => elapsed >= from)
    .flatMap((note) => {
      const at = x(note.elapsed);
      if (note.type === 'gap') {
        const start = x(note.elapsed - note.seconds);
        const width = Math.max(2, at - start);
        return svg('rect', { x: start, y: TITLE, width, height: floor - TITLE - 4, class: 'gap' });
      }
      const line = svg('line', { x1: at, x2: at, y1: TITLE, y2: floor - 4, class: 'marker' });
      const text = shortened(note.text, 16);
      if (at < freeFrom || at + CHARACTER * text.length > right) return line;
      freeFrom = at + CHARACTER * (text.length + 1);
      return [line, label(at + 4, TITLE + 9, text, 'marker start')];
    });

  const step = TICK_SECONDS.find((seconds) => x(from + seconds) - left >= LEAST_TICK_WIDTH) ?? span;
  const times: SVGElement[] = [];
  for (let time = Math.ceil(from / step) * step; x(time) < right - RIGHT; time += step)
    times.push(label(x(time), floor + AXIS / 2, clock(time)));
  chart.replaceChildren(...rows, ...notes, ...times);
  setText('span', `one every ${hopSeconds} s`);
}
