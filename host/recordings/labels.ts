import { canonicalChannelName, isElectrode } from './channels.ts';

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

function isPair(name: string): boolean {
  return canonicalChannelName(name).split('-').some(isElectrode);
}

/**
 * Which labels name voltages. Beside electrodes, a column needs a unit or a name such as `ECG`
 * to count. In a file with no electrode, any column counts that is not known to be something else.
 */
export function findVoltages(labels: Label[]): boolean[] {
  const hasElectrodes = labels.some(({ name }) => isElectrode(name));
  return labels.map(({ name, unit }) => {
    if (unit !== '' && microvoltsPer(unit) === undefined) return false;
    if (isElectrode(name) || isPair(name)) return true;
    if (isBookkeeping(name)) return false;
    return !hasElectrodes || unit !== '' || BODY_VOLTAGE.test(name);
  });
}

/** Warnings for electrodes that `findVoltages` leaves out, which would otherwise vanish unseen. */
export function unitWarnings(path: string, labels: Label[]): string[] {
  const odd = labels.filter(
    ({ name, unit }) => isElectrode(name) && unit !== '' && microvoltsPer(unit) === undefined,
  );
  if (odd.length === 0) return [];
  const names = odd.map(({ name, unit }) => `${name} (${unit})`).join(', ');
  return [`${path}: left out ${names}, since the unit is not nV, µV, mV or V.`];
}
