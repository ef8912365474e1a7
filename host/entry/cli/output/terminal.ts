// Results go to standard output, and everything else to standard error.

import type { Reporter } from '../../../support/reporter.ts';

const REDRAW_MS = 100;
const LOG_EVERY_MS = 10_000;

/** Names come from users' files, which must not be able to steer a terminal. */
function printable(text: string): string {
  return text.replace(/[^\n\P{Cc}]/gu, '?');
}

class Terminal implements Reporter {
  private task = '';
  private shownAt = 0;
  private lineIsOpen = false;
  private readonly warned = new Set<string>();

  /** Redraws one line at a terminal; in a log, adds a line now and then. */
  progress(task: string, done?: number, total?: number): void {
    const { stderr } = process;
    if (task === this.task && Date.now() - this.shownAt < (stderr.isTTY ? REDRAW_MS : LOG_EVERY_MS))
      return;
    [this.task, this.shownAt] = [task, Date.now()];
    const line = printable(
      total && done ? `${task}: ${Math.floor((100 * done) / total)}%` : `${task}...`,
    );
    this.clearProgress();
    this.lineIsOpen = stderr.isTTY;
    stderr.write(stderr.isTTY ? line : `${line}\n`);
  }

  warn(message: string): void {
    if (!this.warned.has(message)) this.note(`warning: ${message}`);
    this.warned.add(message);
  }

  fail(message: string): void {
    this.note(`error: ${message}`);
  }

  note(message: string): void {
    this.clearProgress();
    process.stderr.write(`${printable(message)}\n`);
  }

  print(text: string): void {
    this.clearProgress();
    process.stdout.write(`${printable(text)}\n`);
  }

  /** One JSON value under `--json`, and lines of text otherwise. */
  result(options: { json?: boolean }, value: unknown, lines: string[]): void {
    this.print(options.json ? JSON.stringify(value, null, 2) : lines.join('\n'));
  }

  private clearProgress(): void {
    if (this.lineIsOpen) process.stderr.write('\r\x1b[K');
    this.lineIsOpen = false;
  }
}

export const terminal = new Terminal();
