import { InputError } from '../support/errors.ts';
import { findBeat, type Beat, type Clock } from './csv-clock.ts';
import { checkGivenRate, isSampleRate, rounded, type Source } from './format.ts';

/** A bare "rate" counts only at the start of a line, or a heart rate would. */
const RATE_NAME = /(?:\bsampl(?:e|ing)[ _]?(?:rate|frequency)|^\W*(?:s?rate|fs))[ _]?(?:\W?hz\W?)?/;
/** EmotivPRO writes `eeg_128`. A number that goes on, as `1,000` does, is left alone. */
const RATE_VALUE = /[\s":=,;]{1,16}(?:eeg_)?(\d+(?:\.\d+)?)(?![ ,.]?\d) ?(khz)?/;
const STATED_RATE = new RegExp(RATE_NAME.source + RATE_VALUE.source, 'i');

/** Times with no unit count as seconds only if that gives a rate that EEG is recorded at. */
const USUAL_RATES = { min: 32, max: 20_000 };
/** A crystal is far better than this, but times are rounded, and often stamped on arrival. */
const CLOCK_TOLERANCE = 0.01;
/** A radio link drops a packet now and then. More than this at once is a break in the recording. */
const MAX_LOST_SECONDS = 0.1;
/** Times that are stamped on arrival, or rounded to whole seconds, wander by less than this. */
const MAX_JITTER_SECONDS = 1.5;

/** Devices run at whole rates, so one within the clock's error is the likelier truth. */
function rateOf({ period, doubt }: Beat, unitKnown: boolean): number | undefined {
  const measured = 1 / period;
  const whole = Math.round(measured);
  const rate = Math.abs(whole * period - 1) <= Math.max(doubt, 0.001) ? whole : measured;
  const usual = rate >= USUAL_RATES.min && rate <= USUAL_RATES.max;
  return isSampleRate(rate) && (unitKnown || usual) ? rate : undefined;
}

function jumpError(path: string, line: number, seconds: number): InputError {
  return new InputError(
    `${path} line ${line}: the time jumps by ${rounded(seconds)} s. Split the file there, ` +
      'or remove the time column if the samples are in fact continuous.',
  );
}

function checkJumps({ path, reporter }: Source, { jumps }: Beat, rate: number): void {
  const gap = jumps.find(({ samples }) => Math.abs(samples) / rate > MAX_LOST_SECONDS);
  if (gap) throw jumpError(path, gap.line, gap.samples / rate);
  if (jumps.length === 0) return;
  const lost = Math.round(jumps.reduce((sum, { samples }) => sum + samples, 0));
  reporter.warn(
    `${path}: the time column is uneven, first at line ${jumps[0].line}` +
      (lost > 0 ? ` (samples missing in all: ${lost})` : '') +
      '. The rows were read as continuous.',
  );
}

/** Without a beat, only long pauses and the whole span can be compared with the rate. */
function checkSpan({ path, reporter }: Source, { times, lines }: Clock, rate: number): void {
  const span = times[times.length - 1] - times[0];
  const expected = times.length / rate;
  // Times may be in milliseconds or microseconds without saying so.
  const scale = [1, 1e-3].find((factor) => span * factor < 300 * expected) ?? 1e-6;
  const pause = times.findIndex(
    (time, index) => Math.abs(time - times[index - 1]) * scale > MAX_JITTER_SECONDS,
  );
  if (pause >= 0) throw jumpError(path, lines[pause], (times[pause] - times[pause - 1]) * scale);
  if (Math.abs(span * scale - expected) > MAX_JITTER_SECONDS + CLOCK_TOLERANCE * expected) {
    reporter.warn(
      `${path}: the time column spans ${rounded(span * scale)} s, but the rows last ` +
        `${rounded(expected)} s at ${rounded(rate)} Hz. Check the rate, and for missing samples.`,
    );
  }
}

/** A line above the header such as `# Sample rate: 250 Hz`. */
function statedRate(preamble: string[]): number | undefined {
  const match = preamble.map((line) => STATED_RATE.exec(line)).find(Boolean);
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
