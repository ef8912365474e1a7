// A few lines of the terminal, redrawn in place below whatever has been printed.

export type Span = [text: string, tone?: keyof typeof COLOURS];

export const LABEL_WIDTH = 10;
const REDRAW_MS = 100;
const COLOURS = { plain: 0, strong: 1, faint: 2, bad: 31, good: 32, doubtful: 33, accent: 36 };
/** Wrapping is switched off, since a wrapped line would make the count of lines to erase wrong. */
const [WRAP_OFF, WRAP_ON] = ['\x1b[?7l', '\x1b[?7h'];

export const heading = (text: string): Span => [text.padEnd(LABEL_WIDTH), 'faint'];

/** A text in as many lines as it needs, broken at spaces where it has any. */
export function wrapped(text: string, columns: number, tone?: Span[1]): Span[][] {
  const most = Math.max(2, columns - 1);
  const lines = text.match(new RegExp(`\\S.{0,${most - 1}}(?=\\s|$)|\\S{1,${most}}`, 'gu')) ?? [];
  return lines.map((line) => [[line, tone]]);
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

  /** Leaves the last view on the screen, unless it is to be erased. */
  close(erases = false): void {
    this.draw();
    if (erases) process.stdout.write(this.erasure());
    [this.closed, this.drawn] = [true, 0];
  }

  private draw(): void {
    clearTimeout(this.timer);
    this.timer = undefined;
    const { stdout } = process;
    const [all, room] = [this.lines(stdout.columns || 80), (stdout.rows || 24) - 1];
    // The last line says what the keys do, so it stays when the view is too tall.
    const lines = all.toSpliced(room - 1, Math.max(0, all.length - room));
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
