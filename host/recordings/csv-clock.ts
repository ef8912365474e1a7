import { InputError } from '../support/errors.ts';
import { parseNumber, type DecimalMark } from '../text/numbers.ts';
import { checkGivenRate, isSampleRate, rounded, type Source } from './format.ts';
import type { Label } from './labels.ts';

const TIME_NAME = /^(?:t|times?|time[ _]?stamps?|(?=sec))[ _]?(s|secs?|seconds|ms|msec|[uµ]s)?$/i;
const DATE_TIME = /^\d{4}-\d\d-\d\d[ T]\d\d:\d\d:\d\d(?:\.\d+)?$/;
const STATED_RATE =
  /\b(?:sampl(?:e|ing)[ _]?(?:rate|frequency)|s?rate|fs)[ _]?(?:[([]?hz[)\]]?)?["\s]*[\s:=,;]["\s]*(?:eeg_)?(\d+(?:\.\d+)?)(?![ ,.]?\d) ?(khz)?/i;

/** Times with no unit count as seconds only if that gives a rate that EEG is recorded at. */
const USUAL_RATES = { min: 32, max: 20_000 };
/** A crystal is far better than this, but times are rounded, and often stamped on arrival. */
const CLOCK_TOLERANCE = 0.01;
/** A radio link drops a packet now and then. More than this at once is a break in the recording. */
const MAX_LOST_SECONDS = 0.1;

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

interface Beat {
  period: number;
  /** The share of `period` that the rounding of the times leaves in doubt. */
  doubt: number;
  /** Steps that break the beat, with the samples that each is long by. */
  jumps: { line: number; samples: number }[];
}

/** The steady step of a clock. One that stamps packets, or has unreadable times, has none. */
function findBeat({ times, lines }: Clock): Beat | undefined {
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

/** Devices run at whole rates, so one within the clock's error is the likelier truth. */
function rateOf({ period, doubt }: Beat, unitKnown: boolean): number | undefined {
  const measured = 1 / period;
  const whole = Math.round(measured);
  const rate = Math.abs(whole * period - 1) <= Math.max(doubt, 0.001) ? whole : measured;
  const usual = rate >= USUAL_RATES.min && rate <= USUAL_RATES.max;
  return isSampleRate(rate) && (unitKnown || usual) ? rate : undefined;
}

function checkJumps({ path, reporter }: Source, { jumps }: Beat, rate: number): void {
  const gap = jumps.find(({ samples }) => Math.abs(samples) / rate > MAX_LOST_SECONDS);
  if (gap) {
    throw new InputError(
      `${path} line ${gap.line}: the time jumps by ${rounded(gap.samples / rate)} s. Split the ` +
        'file there, or remove the time column if the samples are in fact continuous.',
    );
  }
  if (jumps.length === 0) return;
  const lost = Math.round(jumps.reduce((sum, { samples }) => sum + samples, 0));
  reporter.warn(
    `${path}: the time column is uneven, first at line ${jumps[0].line}` +
      (lost > 0 ? ` (samples missing in all: ${lost})` : '') +
      '. The rows were read as continuous.',
  );
}

/** Without a beat, only the whole span can be compared with the rate. */
function checkSpan({ path, reporter }: Source, { times }: Clock, rate: number): void {
  const span = times[times.length - 1] - times[0];
  const expected = times.length / rate;
  // Times may be whole seconds, and may be in milliseconds or microseconds without saying so.
  const differs = (scale: number): boolean =>
    Math.abs(span * scale - expected) > 1 + CLOCK_TOLERANCE * expected;
  if (![1, 1e-3, 1e-6].every(differs)) return;
  reporter.warn(
    `${path}: the time column spans ${rounded(span)}, but the rows last ${rounded(expected)} s ` +
      `at ${rounded(rate)} Hz. Check the rate, and whether samples are missing.`,
  );
}

/** A line above the header such as `# Sample rate: 250 Hz`. */
function statedRate(preamble: string[]): number | undefined {
  // A bare "rate" counts only at the start of a line, or a heart rate would.
  const match = preamble
    .map((line) => STATED_RATE.exec(line))
    .find(
      (found) =>
        found && !(/^rate/i.test(found[0]) && /\w/.test(found.input.slice(0, found.index))),
    );
  const rate = Number(match?.[1]) * (match?.[2] ? 1000 : 1);
  return rate >= USUAL_RATES.min && isSampleRate(rate) ? rate : undefined;
}

/** A table's rate: from above its header, the user, or its clock. They must agree. */
export function settleRate(source: Source, preamble: string[], clock: Clock | undefined): number {
  const stated = statedRate(preamble);
  const beat = clock && findBeat(clock);
  const timed = beat && rateOf(beat, clock.unitKnown);
  const rate = stated ?? source.sampleRate ?? timed;
  if (rate === undefined) {
    throw new InputError(
      `${source.path} does not state its sample rate` +
        (clock ? ', and its time column is uneven or has no clear unit' : '') +
        '. Give it with --rate HZ, or in the rate column of a manifest.',
    );
  }
  if (stated) checkGivenRate(source, stated);
  if (beat && timed) {
    const tolerance = CLOCK_TOLERANCE + beat.doubt;
    checkGivenRate(source, timed, tolerance);
    if (Math.abs(rate / timed - 1) > tolerance) {
      throw new InputError(
        `${source.path} states a sample rate of ${rate} Hz, but its time column runs at ` +
          `${rounded(timed)} Hz. Remove the one that is wrong.`,
      );
    }
  }
  if (beat) checkJumps(source, beat, rate);
  else if (clock) checkSpan(source, clock, rate);
  return rate;
}
