// The page of `monitor`: the state, its history, the electrodes, the traces and the markers.

import { clock, faultsAt } from '../display-text.ts';
import type { Identity } from '../events.ts';
import type { LiveState } from '../live-state.ts';
import { byId, html, setText } from './dom.ts';
import { drawHead } from './head.ts';
import { connectControls, drawNotes, runPage } from './page.ts';
import { drawState } from './plane.ts';
import { drawSeries } from './series.ts';
import { drawTraces } from './traces.ts';

function drawFigures({ current, health, gapCount, elapsed }: LiveState): void {
  const tile = (name: string, value: string | number, doubtful = false): HTMLElement => {
    const tone = doubtful ? 'doubtful' : 'unknown';
    return html('div', { class: tone }, html('dt', {}, name), html('dd', {}, String(value)));
  };
  const losses = Object.entries({
    'lost windows': health?.lostWindows,
    'lost frames': health?.lostFrames,
    'bad packets': health?.damagedPackets,
    overruns: health?.overruns,
    gaps: gapCount,
  });
  byId('figures').replaceChildren(
    tile('time', clock(elapsed)),
    tile('latency', current?.latencyMs === undefined ? '–' : `${current.latencyMs} ms`),
    ...losses.flatMap(([name, count]) => (count === undefined ? [] : tile(name, count, count > 0))),
  );
}

function draw(live: LiveState, onlySamples: boolean): void {
  const { identity, current, health } = live;
  const faultsOf = (channel: string): string[] | undefined => {
    const faults = faultsAt(channel, current, health);
    return current || faults.length > 0 ? faults : undefined;
  };
  if (identity) drawTraces(live, identity, faultsOf);
  if (onlySamples) return;
  drawFigures(live);
  drawNotes(live);
  if (!identity) return;
  const { recipe, synthetic, board, port } = identity;
  const model = synthetic ? `${recipe}, trained on synthetic data,` : recipe;
  setText('model', `${model} on ${board} · ${port}`);
  drawState(live, identity);
  drawSeries(live, identity);
  drawHead(identity.channels, faultsOf);
}

connectControls();
runPage<Identity>({ name: 'monitor', isLive: ({ current }) => current !== undefined, draw });
