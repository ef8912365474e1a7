// What every page does: it listens to its command, draws what changed, and sends texts back.

import { clock, describeGap } from '../display-text.ts';
import type { LiveEvent, Source } from '../events.ts';
import { LiveState } from '../live-state.ts';
import { byId, html, setText } from './dom.ts';

const REDRAW_MS = 100;

interface Page<Who extends Source> {
  /** As in "The monitor has stopped". */
  name: string;
  /** Whether what the page shows is up to date, given that the board is connected. */
  isLive(live: LiveState<Who>): boolean;
  /** Samples come many times a second, and change little. */
  draw(live: LiveState<Who>, onlySamples: boolean): void;
  /** Called at once, also in a hidden page, for each event. */
  take?(event: LiveEvent<Who>): void;
}

function drawStatus(status: string, notice: string | undefined): void {
  const tone = status === 'live' ? 'good' : status === 'waiting' ? 'doubtful' : 'bad';
  setText('status', status);
  byId('status').className = tone;
  document.body.classList.toggle('stale', tone !== 'good');
  setText('trouble', notice ?? '');
  byId('trouble').hidden = !notice;
}

export function runPage<Who extends Source>(page: Page<Who>): void {
  let live = new LiveState<Who>();
  let [isListening, onlySamples] = [false, true];
  let timer: number | undefined;

  const draw = (): void => {
    if (!isListening)
      drawStatus('stopped', `The ${page.name} has stopped, so nothing here is live.`);
    else
      drawStatus(
        live.trouble ? 'reconnecting' : page.isLive(live) ? 'live' : 'waiting',
        live.trouble,
      );
    page.draw(live, onlySamples);
    [timer, onlySamples] = [undefined, true];
  };
  // A hidden page gets no animation frames, and so does no drawing.
  const redraw = (changed?: LiveEvent<Who>): void => {
    onlySamples &&= changed?.type === 'samples';
    timer ??= window.setTimeout(() => requestAnimationFrame(draw), REDRAW_MS);
  };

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
    const event: LiveEvent<Who> = JSON.parse(data);
    live.take(event);
    page.take?.(event);
    redraw(event);
  });
  new ResizeObserver(() => redraw()).observe(document.body);
}

/** Returns why the text was refused, or nothing. */
export async function send(text: string): Promise<string> {
  const response = await fetch('markers', {
    method: 'POST',
    headers: { 'Content-Type': 'application/json' },
    body: JSON.stringify({ text }),
  }).catch(() => undefined);
  return (await response?.text()) ?? 'The command has stopped, and did not take that.';
}

/** Has each button with `data-send` send that text, and the form of markers send its own. */
export function connectControls(): void {
  const report = async (text: string): Promise<boolean> => {
    const refusal = await send(text);
    setText('refusal', refusal);
    return refusal === '';
  };
  for (const button of Array.from(document.querySelectorAll<HTMLElement>('[data-send]')))
    button.addEventListener('click', () => void report(button.dataset.send ?? ''));
  document.getElementById('mark')?.addEventListener('submit', (event) => {
    event.preventDefault();
    const input = byId('text') as HTMLInputElement;
    void report(input.value).then((taken) => taken && (input.value = ''));
  });
}

export function describeSource(source: Source): string {
  const { channels, sampleRate, syntheticWearer, board, port } = source;
  const signal = `${channels.length} channels at ${Number(sampleRate.toFixed(3))} Hz`;
  return `${signal}${syntheticWearer ? ' of a synthetic wearer,' : ''} on ${board} · ${port}`;
}

export function drawNotes({ notes }: LiveState<Source>): void {
  const items = notes.toReversed().map((note) => {
    const text = note.type === 'gap' ? describeGap(note) : note.text;
    const time = html('time', {}, clock(note.elapsed));
    return html('li', { class: note.type }, time, html('span', {}, text));
  });
  byId('markers').replaceChildren(...items);
}
