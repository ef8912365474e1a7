// The monitor's live view in the terminal: a few lines, redrawn in place below whatever has been
// printed.

import type { Target } from '../../../../codegen/plan/plan.ts';
import { counted } from '../../../support/text/format.ts';
import type { LiveState } from '../../../tasks/monitoring/live-state.ts';
import {
  clock,
  describeNovelty,
  faultsAt,
  namedState,
  toneOf,
} from '../../../tasks/monitoring/display-text.ts';

export type Span = [text: string, tone?: keyof typeof COLOURS];

const LABEL_WIDTH = 10;
const MOST_GAUGE_WIDTH = 40;
/** Room for the longest flag, and a + if there are more. */
const FAULT_WIDTH = 'movement+ '.length;
const REDRAW_MS = 100;
const COLOURS = { plain: 0, strong: 1, faint: 2, bad: 31, good: 32, doubtful: 33, accent: 36 };
/** Wrapping is switched off, since a wrapped line would make the count of lines to erase wrong. */
const [WRAP_OFF, WRAP_ON] = ['\x1b[?7l', '\x1b[?7h'];

const heading = (text: string): Span => [text.padEnd(LABEL_WIDTH), 'faint'];

function gauge(target: Target, value: number | string, columns: number): Span[] {
  if (target.kind === 'class') return [heading(target.name), [String(value), 'strong']];
  const { name, min, max } = target;
  const width = Math.max(1, Math.min(MOST_GAUGE_WIDTH, columns - LABEL_WIDTH - 18));
  const filled = Math.round(width * Math.min(1, Math.max(0, (Number(value) - min) / (max - min))));
  return [
    heading(name),
    [Number(value).toFixed(2).padEnd(7), 'strong'],
    [`${min} `, 'faint'],
    ['█'.repeat(filled), 'accent'],
    [`${'·'.repeat(width - filled)} ${max}`, 'faint'],
  ];
}

export function panelLines(live: LiveState, columns: number): Span[][] {
  const { identity, current: prediction, trouble, elapsed } = live;
  if (!identity) return [];
  const status: Span = trouble
    ? ['reconnecting', 'bad']
    : prediction
      ? ['live', 'good']
      : [`filling a ${identity.windowSeconds} s window`, 'doubtful'];
  return [[], [heading(clock(elapsed)), status], ...readings(live, columns), losses(live)];
}

function readings(live: LiveState, columns: number): Span[][] {
  const { identity, current: prediction } = live;
  if (!identity || !prediction) return [];
  const { values, latencyMs } = prediction;
  const [state, novelty] = [namedState(prediction), describeNovelty(prediction)];
  const latency: Span = latencyMs === undefined ? ['not measured', 'faint'] : [`${latencyMs} ms`];
  const targets = identity.targets.filter(({ name }) => values[name] !== state);
  return [
    ...(state === undefined ? [] : [[heading('state'), [state, 'strong']] satisfies Span[]]),
    ...targets.map((target) => gauge(target, values[target.name], columns)),
    ...(novelty ? [[heading(''), [novelty, 'doubtful']] satisfies Span[]] : []),
    ...electrodes(live, identity.channels, columns),
    [heading('latency'), latency],
  ];
}

function electrodes(live: LiveState, channels: string[], columns: number): Span[][] {
  const nameWidth = Math.max(...channels.map(({ length }) => length)) + 1;
  const perLine = Math.max(1, Math.floor((columns - LABEL_WIDTH) / (nameWidth + FAULT_WIDTH)));
  const cell = (channel: string): Span[] => {
    const faults = faultsAt(channel, live.current, live.health);
    const text = `${faults.at(0) ?? 'ok'}${faults.length > 1 ? '+' : ''}`;
    return [[channel.padEnd(nameWidth)], [text.padEnd(FAULT_WIDTH), toneOf(faults)]];
  };
  return Array.from({ length: Math.ceil(channels.length / perLine) }, (_, line) => [
    heading(line === 0 ? 'signal' : ''),
    ...channels.slice(line * perLine, (line + 1) * perLine).flatMap(cell),
  ]);
}

function losses(live: LiveState): Span[] {
  const { lostFrames = 0, damagedPackets = 0, overruns } = live.health ?? {};
  const counts = Object.entries({
    prediction: live.lostPredictions,
    frame: lostFrames,
    packet: damagedPackets,
    gap: live.gapCount,
    ...(overruns !== undefined && { overrun: overruns }),
  });
  return [
    heading('losses'),
    ...counts.map(([noun, count]): Span => [
      `${counted(count, noun)}  `,
      count > 0 ? 'doubtful' : 'plain',
    ]),
  ];
}

export class Screen {
  private drawn = 0;
  private timer: NodeJS.Timeout | undefined;
  private closed = false;

  constructor(private readonly lines: (columns: number) => Span[][]) {}

  refresh(): void {
    if (!this.closed) this.timer ??= setTimeout(() => this.draw(), REDRAW_MS);
  }

  /** Prints permanent text above the live view. */
  printAbove(print: () => void): void {
    process.stdout.write(this.erasure());
    print();
    this.refresh();
  }

  /** Leaves the last view on the screen. */
  close(): void {
    this.draw();
    [this.closed, this.drawn] = [true, 0];
  }

  private draw(): void {
    clearTimeout(this.timer);
    this.timer = undefined;
    const { stdout } = process;
    const lines = this.lines(stdout.columns || 80).slice(0, (stdout.rows || 24) - 1);
    const text = lines.map((spans) => `${spans.map((span) => this.painted(span)).join('')}\n`);
    stdout.write(this.erasure() + WRAP_OFF + text.join('') + WRAP_ON);
    this.drawn = lines.length;
  }

  private erasure(): string {
    const { drawn } = this;
    this.drawn = 0;
    return drawn > 0 ? `\x1b[${drawn}F\x1b[J` : '';
  }

  /** Replaces control characters, so that a name from a file cannot inject escape codes. */
  private painted([text, tone = 'plain']: Span): string {
    const safe = text.replace(/\p{Cc}/gu, '?');
    return tone !== 'plain' && process.stdout.hasColors()
      ? `\x1b[${COLOURS[tone]}m${safe}\x1b[0m`
      : safe;
  }
}
