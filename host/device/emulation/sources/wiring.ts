// Connects a recording to the inputs of an emulated amplifier, and converts microvolts to counts.

import type { Settings } from '../../boards/settings.ts';
import { inputsOf, UNUSED_INPUT } from '../../boards/source-settings.ts';
import { MAX_COUNT, MIN_COUNT } from '../../../reference/samples.ts';
import type { Signal } from '../../../data/recordings/recording.ts';
import type { SyntheticWearer, WearerSetup } from '../../../data/synthetic/wearer.ts';
import { resampler } from '../../../reference/resampling/resample.ts';
import { InputError } from '../../../support/errors.ts';
import { silentReporter, type Reporter } from '../../../support/reporter.ts';

const REFERENCE_MICROVOLTS = 4.5e6;
const DEFAULT_RATE = 250;
/** The impedance of an electrode that has been given no other. */
export const USUAL_KILOHMS = 5;

/** What a front end reads, in a loop: a recording, or rings that a synthetic wearer keeps filling. */
export type Inputs = Signal & Partial<Pick<SyntheticWearer, 'generateUpTo'>>;

export const amplifierRate = (settings: Settings): number =>
  Number(settings.sampleRate ?? DEFAULT_RATE);

/** The ohms from each input to the scalp, with the resistor that the settings put in series. */
export function ohmsOf(settings: Settings, wearer?: WearerSetup): number[] {
  return inputsOf(settings).map(
    (_, input) =>
      1000 * (wearer?.inputs[input].contact?.kilohms ?? USUAL_KILOHMS) +
      Number(settings.seriesOhms ?? 0),
  );
}

/**
 * Puts a recording's channels on the inputs that the settings name, at the amplifier's rate. An
 * unconnected input has no samples, and behaves like an electrode that has come off.
 */
export function wireSignal(
  signal: Signal,
  settings: Settings,
  reporter: Reporter = silentReporter,
): Signal {
  if (signal.microvolts[0].length === 0) throw new InputError('Cannot replay an empty signal.');
  const channels = inputsOf(settings);
  const named = channels.filter((name) => name !== UNUSED_INPUT);
  const missing = named.filter((name) => !signal.channels.includes(name));
  const advice = `It has ${signal.channels.join(', ')}. Choose among them with --set electrodes=…`;
  if (missing.length === named.length)
    throw new InputError(`The recording has none of the electrodes ${named.join(', ')}. ${advice}`);
  if (missing.length > 0)
    reporter.warn(
      `The recording has no ${missing.join(', ')}, so those inputs are left off. ${advice}`,
    );

  const sampleRate = amplifierRate(settings);
  const resample = resampler(signal.sampleRate, sampleRate);
  const microvolts = channels.map((name) => {
    const channel = signal.channels.indexOf(name);
    return channel < 0 ? new Float64Array() : resample(signal.microvolts[channel]);
  });
  return { sampleRate, channels, microvolts };
}

export function microvoltsPerCount(gain: number): number {
  return REFERENCE_MICROVOLTS / gain / MAX_COUNT;
}

/** The count at a sample of the input, which loops. An open input reads as the positive rail. */
export function convert(input: Float64Array, sample: number, gain: number, added = 0): number {
  if (input.length === 0) return MAX_COUNT;
  const count = Math.round((input[sample % input.length] + added) / microvoltsPerCount(gain));
  return Math.min(MAX_COUNT, Math.max(MIN_COUNT, count)) | 0;
}
