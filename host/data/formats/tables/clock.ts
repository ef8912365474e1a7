// Reads a table's time column, and measures its step.

import { parseNumber, type DecimalMark } from '../../../support/text/numbers.ts';
import type { Label } from '../../recordings/labels.ts';
import { STEP_TOLERANCE, stepsOf } from '../../recordings/timestamps.ts';
import { median } from '../../../reference/float/statistics.ts';

const TIME_NAME = /^(?:t|times?|time[ _]?stamps?|(?=sec))[ _]?(s|secs?|seconds|ms|msec|[uµ]s)?$/i;
const DATE_TIME = /^\d{4}-\d\d-\d\d[ T]\d\d:\d\d:\d\d(?:\.\d+)?(Z|[+-]\d\d:\d\d)?$/;
/** A date before the time is ignored, since 01/02 is a different day in different countries. */
const TIME_OF_DAY = /(?:^| )(\d\d?):(\d\d):(\d\d(?:[.,]\d+)?)$/;
const DAY_SECONDS = 86_400;

/** Reads a column of times, in seconds if `unitKnown`. */
export class Clock {
  private previous = 0;

  private constructor(
    readonly column: number,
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

  /** The next row's time, or NaN. */
  read(cells: string[], mark: DecimalMark): number {
    const cell = (cells[this.column] ?? '').trim();
    if (!cell.includes(':')) return parseNumber(cell, mark) * this.scale;
    this.unitKnown = true;
    const dated = DATE_TIME.exec(cell);
    if (dated) return Date.parse(dated[1] ? cell : `${cell}Z`) / 1000;
    const parts = TIME_OF_DAY.exec(cell)?.slice(1);
    if (!parts) return NaN;
    const time = parts.reduce((sum, part) => 60 * sum + Number(part.replace(',', '.')), 0);
    const midnights = Math.max(0, Math.round((this.previous - time) / DAY_SECONDS));
    return (this.previous = time + midnights * DAY_SECONDS);
  }
}

export interface SteadyStep {
  period: number;
  /** The relative error of `period` that the rounding of the times may cause. */
  uncertainty: number;
}

/** Undefined if the times are unreadable or uneven, as when whole packets share a timestamp. */
export function findSteadyStep(times: Float64Array): SteadyStep | undefined {
  const steps = stepsOf(times).filter(Number.isFinite);
  const middle = median(steps);
  if (!(middle > 0) || steps.length < times.length / 2) return undefined;
  const steady = steps.filter((step) => Math.abs(step / middle - 1) < STEP_TOLERANCE).sort();
  if (steps.length - steady.length > Math.max(1, 0.01 * steps.length)) return undefined;
  const span = steady.reduce((sum, step) => sum + step, 0);
  return {
    period: span / steady.length,
    uncertainty: (steady[steady.length - 1] - steady[0]) / span,
  };
}
