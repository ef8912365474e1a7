// Redraws a few lines in place, below whatever has been printed.

import type { WriteStream } from 'node:tty';
import type { Span, Tone } from './panel.ts';

const REDRAW_MS = 100;
const COLOURS: Record<Tone, number> = {
  plain: 0,
  strong: 1,
  faint: 2,
  bad: 31,
  good: 32,
  doubtful: 33,
  accent: 36,
};
/** Wrapping is switched off, since a wrapped line would make the count of lines to erase wrong. */
const [WRAP_OFF, WRAP_ON] = ['\x1b[?7l', '\x1b[?7h'];

export class Screen {
  private drawn = 0;
  private timer: NodeJS.Timeout | undefined;
  private closed = false;

  constructor(
    private readonly output: WriteStream,
    private readonly lines: (columns: number) => Span[][],
  ) {}

  refresh(): void {
    if (!this.closed) this.timer ??= setTimeout(() => this.draw(), REDRAW_MS);
  }

  /** Prints permanent text above the live view. */
  printAbove(print: () => void): void {
    this.output.write(this.erasure());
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
    const { output } = this;
    const lines = this.lines(output.columns || 80).slice(0, (output.rows || 24) - 1);
    const text = lines.map((spans) => `${spans.map((span) => this.painted(span)).join('')}\n`);
    output.write(this.erasure() + WRAP_OFF + text.join('') + WRAP_ON);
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
    return tone !== 'plain' && this.output.hasColors()
      ? `\x1b[${COLOURS[tone]}m${safe}\x1b[0m`
      : safe;
  }
}
