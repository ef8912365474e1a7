// The dashboard: listens to the monitor, draws what changed, and sends it markers.

import type { MonitorEvent } from '../events.ts';
import { clock, describeGap } from '../display-text.ts';
import { byId, html, setText } from './dom.ts';
import { drawHead } from './head.ts';
import { drawState } from './plane.ts';
import { drawSeries } from './series.ts';
import { LiveState } from '../live-state.ts';
import { drawTraces } from './traces.ts';

const REDRAW_MS = 100;

let live = new LiveState();
let isListening = false;
let timer: number | undefined;
/** Samples come many times a second, and change only the traces. */
let onlySamples = true;

function drawStatus(): void {
  const { identity, trouble, current } = live;
  const [status, tone] = !isListening
    ? ['stopped', 'bad']
    : trouble
      ? ['reconnecting', 'bad']
      : current
        ? ['live', 'good']
        : ['waiting', 'doubtful'];
  setText('status', status);
  byId('status').className = tone;
  document.body.classList.toggle('stale', tone !== 'good');
  const notice = isListening ? trouble : 'The monitor has stopped, so nothing here is live.';
  setText('trouble', notice ?? '');
  byId('trouble').hidden = !notice;
  if (!identity) return;
  const { recipe, synthetic, board, port } = identity;
  const model = synthetic ? `${recipe}, trained on synthetic data,` : recipe;
  setText('model', `${model} on ${board} · ${port}`);
}

function drawFigures(): void {
  const { current, health, gapCount } = live;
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
    tile('time', clock(live.elapsed)),
    tile('latency', current?.latencyMs === undefined ? '–' : `${current.latencyMs} ms`),
    ...losses.flatMap(([name, count]) => (count === undefined ? [] : tile(name, count, count > 0))),
  );
}

function drawNotes(): void {
  const items = live.notes.toReversed().map((note) => {
    const text = note.type === 'gap' ? describeGap(note) : note.text;
    const time = html('time', {}, clock(note.elapsed));
    return html('li', { class: note.type }, time, html('span', {}, text));
  });
  byId('markers').replaceChildren(...items);
}

function draw(): void {
  const { identity } = live;
  if (identity) drawTraces(live, identity);
  if (!onlySamples) {
    for (const part of [drawStatus, drawFigures, drawNotes]) part();
    if (identity) for (const chart of [drawState, drawSeries, drawHead]) chart(live, identity);
  }
  [timer, onlySamples] = [undefined, true];
}

/** A hidden page gets no animation frames, and so does no drawing. */
function redraw(changed?: MonitorEvent): void {
  onlySamples &&= changed?.type === 'samples';
  timer ??= window.setTimeout(() => requestAnimationFrame(draw), REDRAW_MS);
}

async function sendMarker(): Promise<void> {
  const input = byId('text') as HTMLInputElement;
  const response = await fetch('markers', {
    method: 'POST',
    headers: { 'Content-Type': 'application/json' },
    body: JSON.stringify({ text: input.value }),
  }).catch(() => undefined);
  setText('marker-error', (await response?.text()) ?? 'The monitor did not take that marker.');
  if (response?.ok) input.value = '';
}

const events = new EventSource('events');
events.addEventListener('open', () => {
  // The server replays recent events on every connection, so start from an empty state.
  [live, isListening] = [new LiveState(), true];
  redraw();
});
events.addEventListener('error', () => {
  [isListening, live.current] = [false, undefined];
  redraw();
});
events.addEventListener('message', ({ data }) => {
  const event: MonitorEvent = JSON.parse(data);
  live.take(event);
  redraw(event);
});
byId('mark').addEventListener('submit', (event) => {
  event.preventDefault();
  void sendMarker();
});
new ResizeObserver(() => redraw()).observe(document.body);
