import { InputError } from '../../../support/errors.ts';
import { checkUserRate, isSampleRate, missingRate, type Source } from '../../recordings/format.ts';
import { rounded } from '../../../support/text/format.ts';
import { CLOCK_TOLERANCE, typicalStep } from '../../recordings/timestamps.ts';
import { findSteadyStep, type SteadyStep } from './clock.ts';
import type { TableLayout } from './layout.ts';

/** A bare "rate" counts only at the start of a line, or a heart rate would. */
const RATE_NAME =
  /(?:\bsampl(?:e|ing)[ _]?(?:rate|frequency)|\bsampling(?=:)|^\W*(?:s?rate|fs))[ _]?(?:\W?hz\W?)?/;
/** EmotivPRO writes `eeg_128`. A number that goes on, as `1,000` does, is left alone. */
const RATE_VALUE = /[\s":=,;]{1,16}(?:eeg_)?(\d+(?:\.\d+|,0(?= ?hz))?)(?![ ,.]?\d) ?(khz)?/;
const STATED_RATE = new RegExp(RATE_NAME.source + RATE_VALUE.source, 'i');

/** Times with no unit count as seconds only if that gives a rate that EEG is recorded at. */
const USUAL_RATES = { min: 32, max: 20_000 };
/** A radio link can lose this share of a device's samples, and the device is still recognised. */
const MAX_LOST_SHARE = 0.25;

/** The times of a table's rows. */
export interface Timestamps {
  times: Float64Array;
  /** The times are known to be in seconds. */
  unitKnown: boolean;
}

interface Timing {
  rate: number;
  /** The stamps in seconds, if they can be read. */
  seconds?: Float64Array;
  assumption?: string;
}

/** Prefers a whole number of Hz that is within the clock's error, since devices run at those. */
function rateOf({ period, uncertainty }: SteadyStep, unitKnown: boolean): number | undefined {
  const measured = 1 / period;
  const whole = Math.round(measured);
  const rate = Math.abs(whole * period - 1) <= Math.max(uncertainty, 0.001) ? whole : measured;
  const usual = rate >= USUAL_RATES.min && rate <= USUAL_RATES.max;
  return isSampleRate(rate) && (unitKnown || usual) ? rate : undefined;
}

/** A line above the header such as `# Sample rate: 250 Hz`. */
function statedRate(preamble: string[]): number | undefined {
  const match = preamble.map((line) => STATED_RATE.exec(line)).find(Boolean);
  const rate = parseFloat(match?.[1] ?? '') * (match?.[2] ? 1000 : 1);
  return rate >= USUAL_RATES.min && isSampleRate(rate) ? rate : undefined;
}

/** The device's rate that matches the timestamps, if any does. */
function deviceRate({ path }: Source, rates: number[], stamps: Timestamps): number | undefined {
  const step = typicalStep(stamps.times);
  if (stamps.unitKnown && step > 1 / USUAL_RATES.min) {
    throw new InputError(
      `${path} holds no usable EEG: it has a row only every ${rounded(step)} s, and EEG needs ` +
        `${rates[0]} a second. Record again with the recording interval set to constant.`,
    );
  }
  const isWithin = (rate: number, share: number): boolean => Math.abs(1 / step / rate - 1) <= share;
  const exact = rates.find((rate) => isWithin(rate, CLOCK_TOLERANCE));
  return exact ?? (isWithin(rates[0], MAX_LOST_SHARE) ? rates[0] : undefined);
}

/** Times with no unit may count milliseconds, microseconds, nanoseconds or samples. */
function inSeconds(
  { times, unitKnown }: Timestamps,
  rate: number,
  steady?: SteadyStep,
): Timing['seconds'] {
  const step = steady?.period ?? typicalStep(times);
  if (Number.isNaN(step)) return undefined;
  if (unitKnown) return times;
  const scale = steady ? 1 / (step * rate) : 1000 ** -Math.round(Math.log10(step * rate) / 3);
  return times.map((time) => time * scale);
}

function checkAgreement(
  source: Source,
  rate: number,
  timed: number,
  { uncertainty }: SteadyStep,
): void {
  checkUserRate(source, timed, CLOCK_TOLERANCE + uncertainty);
  if (Math.abs(rate / timed - 1) <= CLOCK_TOLERANCE + uncertainty) return;
  throw new InputError(
    `${source.path} states a sample rate of ${rate} Hz, but its time column runs at ` +
      `${rounded(timed)} Hz. Remove the one that is wrong.`,
  );
}

/** A table's rate: from above its header, the user, its device, or its clock. They must agree. */
export function resolveTiming(source: Source, layout: TableLayout, stamps?: Timestamps): Timing {
  const stated = statedRate(layout.table.preamble);
  const steady = stamps && findSteadyStep(stamps.times);
  const timed = steady && rateOf(steady, stamps.unitKnown);
  const usual = stamps && layout.deviceRates && deviceRate(source, layout.deviceRates, stamps);
  const declared = stated ?? source.sampleRate;
  const isUsual = usual && (!timed || Math.abs(usual / timed - 1) <= CLOCK_TOLERANCE);
  const rate = declared ?? (isUsual ? usual : timed);
  if (rate === undefined) {
    throw missingRate(source, stamps && ', and its time column is uneven or has no clear unit');
  }
  if (stated) checkUserRate(source, stated);
  if (steady && timed) checkAgreement(source, rate, timed, steady);
  const origin = isUsual ? "the device's, and the time stamps fit it" : 'that of the time column';
  return {
    rate,
    seconds: stamps && inSeconds(stamps, rate, steady),
    assumption: declared ? undefined : `The file states no rate. ${rounded(rate)} Hz is ${origin}.`,
  };
}
