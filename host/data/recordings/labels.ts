// Decides from names and units which signals are voltages, and scales those to µV.

import { listed } from '../../support/text/hints.ts';
import { canonicalChannelName, hasElectrode, isElectrode } from './channels.ts';
import type { Source } from './format.ts';
import type { Channel } from './recording.ts';

/** What a file says of one column or signal. */
export interface Label {
  name: string;
  /** Empty where the file gives none. */
  unit: string;
}

const MICROVOLTS_PER_UNIT: [RegExp, number][] = [
  [/^(?:n|nano)v(?:olts?)?$/i, 1e-3],
  // The micro sign and the Greek letter; the first also as UTF-8 that was read as Latin-1.
  [/^(?:u|\u00b5|\u03bc|\u00c2\u00b5|micro)v(?:olts?)?$/i, 1],
  [/^(?:m|milli)v(?:olts?)?$/i, 1e3],
  [/^v(?:olts?)?$/i, 1e6],
];

/** Words that mark a column as something other than a voltage, whatever unit it claims. */
const BOOKKEEPING = new Set(
  `time times timestamp timestamps date datetime sec secs seconds ms
   id index idx unnamed row sample samples counter count packet frame epoch interpolated
   marker markers event events trigger stim status annotation annotations label class condition
   subject trial session valence arousal dominance battery quality cq eq hsi impedance
   acc accel accelerometer gyro gyrox gyroy mot pow digital analog unused used
   resp temp gsr eda ppg`.split(/\s+/),
);

const BODY_VOLTAGE = /^(?:[hv]?eog|e[ck]g|emg|exg|eeg|[am][12]$)/i;

/** Undefined for a unit that is no voltage. */
export function microvoltsPer(unit: string): number | undefined {
  return MICROVOLTS_PER_UNIT.find(([spelling]) => spelling.test(unit))?.[1];
}

function isBookkeeping(name: string): boolean {
  const words = name.replace(/([a-z])([A-Z])/g, '$1 $2').toLowerCase();
  return (
    /^(?:|n|t|t_s)$/.test(words) || words.split(/[^a-z]+/).some((word) => BOOKKEEPING.has(word))
  );
}

/** Units that mean ADC counts or nothing. They give no scale, so they count as no unit. */
const COUNTS = /^(?:counts?|adc|adu|lsb|raw|a\.?u\.?|n\/?a|none|unknown)$/i;

function isOtherUnit(unit: string): boolean {
  return unit !== '' && !COUNTS.test(unit) && microvoltsPer(unit) === undefined;
}

/**
 * Which labels name voltages. Beside electrodes, a column needs a unit or a name such as `ECG`
 * to count. In a file with no electrode, any column counts that is not known to be something else.
 */
export function findVoltages(labels: Label[]): boolean[] {
  const besideElectrodes = labels.some(({ name }) => isElectrode(name));
  return labels.map(({ name, unit }) => {
    if (isOtherUnit(unit)) return false;
    if (hasElectrode(name)) return true;
    if (isBookkeeping(name)) return false;
    return !besideElectrodes || microvoltsPer(unit) !== undefined || BODY_VOLTAGE.test(name);
  });
}

/** Warns of electrodes whose unit is no voltage, since they are left out or assumed to be µV. */
export function warnOfUnits({ path, reporter, unit: userUnit }: Source, labels: Label[]): void {
  const electrodes = labels.filter(({ name }) => isElectrode(name));
  const electrodesIn = (test: (unit: string) => boolean): string =>
    listed(electrodes.flatMap(({ name, unit }) => (test(unit) ? [`${name} (${unit})`] : [])));
  const [odd, counted] = [electrodesIn(isOtherUnit), electrodesIn((unit) => COUNTS.test(unit))];
  if (odd) reporter.warn(`${path}: left out ${odd}, since the unit is not nV, µV, mV or V.`);
  if (counted && userUnit === undefined) {
    reporter.warn(`${path}: took ${counted} as µV. Give the µV of one count with --unit.`);
  }
}

/** A channel of values in the label's unit. They become µV in place. */
export function channelOf(
  label: Label,
  sampleRate: number,
  values: Float64Array,
  range?: [number, number],
): Channel {
  const scale = microvoltsPer(label.unit);
  const naming = { name: canonicalChannelName(label.name), label: label.name };
  const channel = { ...naming, sampleRate, microvolts: values, range, unitless: !scale };
  if (scale) scaleChannel(channel, scale);
  return channel;
}

/** Reads the signals that are voltages as channels, and names the others. */
export function readVoltages<Signal extends Label>(
  signals: Signal[],
  read: (signal: Signal, index: number) => Channel,
  isVoltage = findVoltages(signals),
): { channels: Channel[]; ignored: string[] } {
  return {
    channels: signals.flatMap((signal, index) => (isVoltage[index] ? [read(signal, index)] : [])),
    ignored: signals.filter((_, index) => !isVoltage[index]).map(({ name }) => name),
  };
}

export function scaleChannel(channel: Channel, scale: number): void {
  if (scale === 1) return;
  const { microvolts, range } = channel;
  for (let index = 0; index < microvolts.length; index++) microvolts[index] *= scale;
  channel.range = range && [range[0] * scale, range[1] * scale];
}

/** Emotiv's programs fill in lost samples, and flag them in a signal of this name. */
export function isInterpolationFlag({ name }: Label): boolean {
  return /^(?:EEG\.)?interpolated$/i.test(name);
}

export function warnOfInterpolation({ path, reporter }: Source, flags: Float64Array): void {
  const filled = flags.filter((flag) => flag >= 0.5).length;
  if (filled === 0) return;
  reporter.warn(
    `${path}: its recorder lost ${filled} of ${flags.length} samples and filled them in. ` +
      'They were read as signal.',
  );
}
