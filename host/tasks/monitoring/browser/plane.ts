// Draws the current state: a point on the plane of valence and arousal, or each class's recent
// share.

import type { Target } from '../../../../codegen/plan/plan.ts';
import { STATES } from '../../../learning/target-names.ts';
import type { Identity, Prediction } from '../events.ts';
import {
  describeNovelty,
  describeReasons,
  namedState,
  NOT_USABLE,
  STATE_CUTS,
} from '../display-text.ts';
import { byId, html, label, pathThrough, setText, svg } from './dom.ts';
import type { LiveState } from '../live-state.ts';

type Rating = Extract<Target, { kind: 'rating' }>;

const TRAIL = 45;
const SHARE_WINDOWS = 30;
const [AXIS, EDGE] = [18, 6];

/** None while the latest prediction is not usable, so that no earlier state passes for it. */
function usableOfLatest({ predictions }: LiveState, count: number): Prediction[] {
  return predictions.at(-1)?.usable ? predictions.slice(-count).filter(({ usable }) => usable) : [];
}

function drawPlane(live: LiveState, valence: Rating, arousal: Rating): void {
  const chart = byId('plane');
  const side = chart.clientWidth - AXIS - EDGE;
  const x = (share: number): number => AXIS + share * side;
  const y = (share: number): number => EDGE + (1 - share) * side;
  const shareOf = ({ values }: Prediction, { name, min, max }: Rating): number =>
    Math.min(1, Math.max(0, (Number(values[name]) - min) / (max - min)));
  const place = (one: Prediction): number[] => [x(shareOf(one, valence)), y(shareOf(one, arousal))];

  const edges = [0, ...STATE_CUTS, 1];
  const cells = STATES.flatMap((state, index) => {
    const [left, right] = edges.slice(Math.floor(index / 3)).map(x);
    const [bottom, top] = edges.slice(index % 3).map(y);
    const [width, height] = [right - left - 2, bottom - top - 2];
    const box = { x: left + 1, y: top + 1, width, height, rx: 4 };
    const chosen = live.current?.usable && state === live.current.values.state;
    return [
      svg('rect', { ...box, class: chosen ? 'chosen' : 'field' }),
      label((left + right) / 2, top + 12, state, chosen ? 'title' : ''),
    ];
  });
  const recent = usableOfLatest(live, TRAIL);
  const trail = recent.map((prediction, index) => {
    const ends = [recent[index - 1] ?? prediction, prediction].map(place);
    const step = pathThrough([ends], 'curve trail');
    step.setAttribute('opacity', ((TRAIL - recent.length + index + 1) / TRAIL).toFixed(2));
    return step;
  });
  const points = recent.slice(-1).map(place);
  const below = y(0) + AXIS / 2 + 1;
  const upright = `translate(${AXIS / 2 - 2} ${y(0.5)}) rotate(-90)`;
  chart.replaceChildren(
    ...cells,
    label(x(0.02), below, valence.min),
    label(x(0.5), below, 'valence'),
    label(x(0.98), below, valence.max),
    label(AXIS / 2 - 1, y(0.02), arousal.min),
    svg('g', { transform: upright }, label(0, 0, 'arousal')),
    label(AXIS / 2 - 1, y(0.98), arousal.max),
    ...trail,
    ...points.map(([cx, cy]) => svg('circle', { cx, cy, r: 7, class: 'point' })),
  );
}

function sharesOf(target: Target, recent: Prediction[], named: boolean): HTMLElement[] {
  if (target.kind !== 'class' || recent.length === 0) return [];
  return target.labels.map((text) => {
    const share =
      recent.filter(({ values }) => values[target.name] === text).length / recent.length;
    const meter = html('meter', { value: share });
    meter.style.setProperty('--share', `${100 * share}%`);
    const name = html('span', {}, named ? `${target.name} ${text}` : text);
    const figure = html('small', {}, `${Math.round(100 * share)}% of the last ${recent.length}`);
    return html('li', {}, name, figure, meter);
  });
}

export function drawState(live: LiveState, { targets }: Identity): void {
  const latest = live.predictions.at(-1);
  const ratings = targets.filter((target) => target.kind === 'rating');
  const readings = ratings.map(({ name }) => `${name} ${Number(latest?.values[name]).toFixed(1)}`);
  const state = latest && namedState(latest);
  const values = targets.map(({ name }) => `${name} ${latest?.values[name]}`).join(', ');
  if (latest && !latest.usable) {
    setText('state', NOT_USABLE);
    setText('readings', '');
    setText('novelty', describeReasons(latest).join(' · '));
  } else {
    setText('state', latest ? (state ?? values) : 'waiting…');
    setText('readings', state ? readings.join(' · ') : '');
    setText('novelty', (latest && describeNovelty(latest)) ?? '');
  }

  const [valence, arousal] = ['valence', 'arousal'].map((rating) =>
    ratings.find(({ name }) => name === rating),
  );
  byId('plane').classList.toggle('absent', !valence || !arousal);
  if (valence && arousal) drawPlane(live, valence, arousal);
  const recent = usableOfLatest(live, SHARE_WINDOWS);
  const named = targets.length - ratings.length > 1;
  byId('shares').replaceChildren(...targets.flatMap((target) => sharesOf(target, recent, named)));
}
