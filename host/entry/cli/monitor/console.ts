// The command `monitor`: a live view or rows on standard output, and notes on standard error.

import { terminal } from '../output/terminal.ts';
import { InputError } from '../../../support/errors.ts';
import type { Reporter } from '../../../support/reporter.ts';
import type { MonitorEvent } from '../../../tasks/monitoring/events.ts';
import { clock, describeGap } from '../../../tasks/monitoring/display-text.ts';
import { isInForeground, Keys, type MarkerSink, readMarkerLines } from './keys.ts';
import { panelLines, type Span, Screen } from './panel.ts';
import { Rows } from './rows.ts';
import { monitor } from '../../../tasks/monitor.ts';
import type { OptionsOf } from '../../../tasks/options/tasks.ts';
import { LiveState } from '../../../tasks/monitoring/live-state.ts';

class MonitorConsole implements Reporter {
  private readonly live = new LiveState();
  private readonly rows: Rows | undefined;
  private readonly screen: Screen | undefined;
  private keys: Keys | undefined;
  private stopListening: (() => void) | undefined;

  constructor(format: 'view' | 'json' | 'csv') {
    if (format !== 'view') this.rows = new Rows(format);
    else this.screen = new Screen((columns) => this.view(columns));
  }

  /** A pipe is read only if `takesLines`, since it may be meant for the commands that follow. */
  listen(monitor: MarkerSink, takesLines: boolean): void {
    const taker: MarkerSink = {
      now: () => monitor.now(),
      mark: (text, at) => {
        try {
          monitor.mark(text, at);
        } catch (error) {
          if (!(error instanceof InputError)) throw error;
          this.warn(error.message);
        }
      },
    };
    if (!process.stdin.isTTY) {
      if (takesLines) this.stopListening = readMarkerLines(taker);
    } else if (isInForeground() ?? (this.screen !== undefined || takesLines)) {
      this.keys = new Keys(taker, () => this.screen?.refresh());
      this.stopListening = this.keys.listen();
    }
  }

  /** Gives the terminal back, so that a second Ctrl-C ends a run that is slow to stop. */
  stopInput(): void {
    this.stopListening?.();
    this.stopListening = this.keys = undefined;
  }

  take(event: MonitorEvent): void {
    const news = this.newsOf(event);
    if (news) this.note(news);
    const row = this.rows?.take(event, this.live.health);
    if (row !== undefined) terminal.print(row);
    this.live.take(event);
    this.screen?.refresh();
  }

  progress(): void {}

  warn(message: string): void {
    this.above(() => terminal.warn(message));
  }

  note(message: string): void {
    this.above(() => terminal.note(message));
  }

  close(): void {
    this.stopInput();
    this.screen?.close();
  }

  private above(print: () => void): void {
    if (this.screen) this.screen.printAbove(print);
    else print();
  }

  private newsOf(event: MonitorEvent): string | undefined {
    const at = clock(event.elapsed);
    if (event.type === 'marker') return `${at}  marker: ${event.text}`;
    if (event.type === 'gap') return `${at}  ${describeGap(event)}`;
    if (event.type === 'disconnected') return `${at}  ${event.reason} Still trying.`;
    if (event.type !== 'connected' || this.live.identity) return undefined;
    const { recipe, synthetic, port, hopSeconds } = event;
    return `${recipe}${synthetic ? ', trained on synthetic data,' : ''} on ${port}: a prediction every ${hopSeconds} s. Ctrl-C stops.`;
  }

  private view(columns: number): Span[][] {
    const lines = panelLines(this.live, columns);
    if (!this.keys || lines.length === 0) return lines;
    const { draft } = this.keys;
    const prompt: Span[] = draft
      ? [['marker    ', 'accent'], [`${draft.text}_`], ['  Enter adds it, Esc drops it', 'faint']]
      : [['Any key adds a marker. Press / to type one.', 'faint']];
    return [...lines, [], prompt];
  }
}

export async function showMonitor(
  options: OptionsOf<'monitor'>,
  { csv, json, markerLines }: { csv?: boolean; json?: boolean; markerLines?: boolean },
): Promise<void> {
  const isForProgram = json || !process.stdout.isTTY || process.env.TERM === 'dumb';
  const output = new MonitorConsole(csv ? 'csv' : isForProgram ? 'json' : 'view');
  const stop = new AbortController();
  try {
    const events = await monitor({ ...options, signal: stop.signal, reporter: output });
    for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) {
      process.once(signal, () => {
        stop.abort();
        output.stopInput();
      });
    }
    output.listen(events, markerLines ?? options.record !== undefined);
    for await (const event of events) output.take(event);
  } finally {
    output.close();
  }
}
