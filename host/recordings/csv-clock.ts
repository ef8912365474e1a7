import { parseNumber, type DecimalMark } from '../text/numbers.ts';
import type { Label } from './labels.ts';

const TIME_NAME = /^(?:t|times?|time[ _]?stamps?|(?=sec))[ _]?(s|secs?|seconds|ms|msec|[uµ]s)?$/i;
const DATE_TIME = /^\d{4}-\d\d-\d\d[ T]\d\d:\d\d:\d\d(?:\.\d+)?$/;

/** A column of times, in seconds if `unitKnown`. */
export class Clock {
  readonly times: number[] = [];
  readonly lines: number[] = [];

  private constructor(
    private readonly column: number,
    private readonly scale: number,
    public unitKnown: boolean,
  ) {}

  static find(labels: Label[]): Clock | undefined {
    const column = labels.findIndex(({ name }) => TIME_NAME.test(name));
    if (column < 0) return undefined;
    const unit = labels[column].unit || (TIME_NAME.exec(labels[column].name)?.[1] ?? '');
    if (/^(?:s|secs?|seconds)$/i.test(unit)) return new Clock(column, 1, true);
    if (/^(?:ms|msec|milliseconds)$/i.test(unit)) return new Clock(column, 1e-3, true);
    if (/^(?:[uµ]s|microseconds)$/i.test(unit)) return new Clock(column, 1e-6, true);
    return unit === '' ? new Clock(column, 1, false) : undefined;
  }

  add(cells: string[], line: number, mark: DecimalMark): void {
    const cell = (cells[this.column] ?? '').trim();
    const dated = DATE_TIME.test(cell);
    this.unitKnown ||= dated;
    this.times.push(dated ? Date.parse(`${cell}Z`) / 1000 : parseNumber(cell, mark) * this.scale);
    this.lines.push(line);
  }
}

export interface Beat {
  period: number;
  /** The share of `period` that the rounding of the times leaves in doubt. */
  doubt: number;
  /** Steps that break the beat, with the samples that each is long by. */
  jumps: { line: number; samples: number }[];
}

/** The steady step of a clock. One that stamps packets, or has unreadable times, has none. */
export function findBeat({ times, lines }: Clock): Beat | undefined {
  const steps = Float64Array.from(times.slice(1), (time, index) => time - times[index]);
  const median = steps.toSorted()[(steps.length - 1) >> 1];
  if (!(median > 0) || steps.includes(NaN)) return undefined;
  const isSteady = (step: number): boolean => Math.abs(step / median - 1) < 0.6;
  const steady = steps.filter(isSteady).sort();
  if (steps.length - steady.length > Math.max(1, 0.01 * steps.length)) return undefined;

  const span = steady.reduce((sum, step) => sum + step, 0);
  const period = span / steady.length;
  const jumps: Beat['jumps'] = [];
  steps.forEach((step, index) => {
    if (!isSteady(step)) jumps.push({ line: lines[index + 1], samples: step / period - 1 });
  });
  return { period, doubt: (steady[steady.length - 1] - steady[0]) / span, jumps };
}
