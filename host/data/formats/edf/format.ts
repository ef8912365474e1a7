// Reads EDF, EDF+, BDF and BDF+ recordings.

import { listed } from '../../../support/text/hints.ts';
import { isElectrode } from '../../recordings/channels.ts';
import {
  checkUserRate,
  isSampleRate,
  type RecordingFormat,
  type Source,
} from '../../recordings/format.ts';
import {
  channelOf,
  findVoltages,
  isInterpolationFlag,
  readVoltages,
  warnOfInterpolation,
  warnOfUnits,
} from '../../recordings/labels.ts';
import type { Channel, Recording } from '../../recordings/recording.ts';
import { eegChannels } from '../../recordings/signal.ts';
import { isAnnotationSignal, readEvents } from './events.ts';
import { damagedEdf, hasEdfHeader, readEdfHeader, type EdfSignal } from './header.ts';
import { Records } from './records.ts';

/** A physical maximum below the minimum is allowed: it stands for an inverting amplifier. */
function gainOf({ physical, digital }: EdfSignal): number {
  return (physical[1] - physical[0]) / (digital[1] - digital[0]);
}

/** Exporters that take each range from the signal itself write 0 to 0 for a dead electrode. */
function isDead({ physical, digital }: EdfSignal): boolean {
  return [physical, digital].some(([min, max]) => min === 0 && max === 0);
}

function physicalValues(records: Records, signal: EdfSignal): Float64Array {
  const [gain, physical, digital] = [gainOf(signal), signal.physical[0], signal.digital[0]];
  const values = records.countsOf(signal);
  for (let index = 0; index < values.length; index++) {
    values[index] = physical + (values[index] - digital) * gain;
  }
  return values;
}

function readChannel(records: Records, signal: EdfSignal): Channel {
  const { path } = records.source;
  const { name, physical, digital, samplesPerRecord } = signal;
  const sampleRate = samplesPerRecord / records.header.recordSeconds;
  if (!isSampleRate(sampleRate)) {
    throw damagedEdf(path, `its record duration gives ${name} a rate of ${sampleRate} Hz`);
  }
  // With no live signal beside it, a range of 0 to 0 is more likely a header left unfilled.
  const isLive = (other: EdfSignal): boolean => !isAnnotationSignal(other) && !isDead(other);
  if (isDead(signal) && records.header.signals.some(isLive))
    return channelOf(signal, sampleRate, new Float64Array(records.count * samplesPerRecord));
  const gain = gainOf(signal);
  if (!(digital[1] > digital[0]) || !Number.isFinite(gain) || gain === 0) {
    const ranges = `digital ${digital.join(' to ')}, physical ${physical.join(' to ')}`;
    throw damagedEdf(path, `the ranges of ${name} give no scale (${ranges})`);
  }
  const range: [number, number] = [Math.min(...physical), Math.max(...physical)];
  return channelOf(signal, sampleRate, physicalValues(records, signal), range);
}

function readEdf(source: Source): Recording {
  const { path, reporter } = source;
  const header = readEdfHeader(source.bytes, path);
  const records = new Records(source, header);
  const signals = header.signals.filter((signal) => !isAnnotationSignal(signal));
  // Emotiv marks every signal as µV, from its counter to its battery.
  const flags = signals.find(isInterpolationFlag);
  const voltage = findVoltages(signals).map(
    (is, index) => is && (!flags || isElectrode(signals[index].name)),
  );
  warnOfUnits(source, signals);
  const { channels, ignored } = readVoltages(
    signals,
    (signal) => readChannel(records, signal),
    voltage,
  );
  if (channels.length > 0) checkUserRate(source, eegChannels(channels)[0].sampleRate);

  const dead = signals.flatMap((signal, at) => (voltage[at] && isDead(signal) ? signal.name : []));
  if (dead.length > 0) {
    reporter.warn(
      `${path} gives ${listed(dead)} a range of 0 to 0, as for a dead electrode. Read as flat; ` +
        'choose others with --channels.',
    );
  }

  // The format has a field for the unit, so one that is blank is a fault worth a warning.
  const unitless = signals.flatMap(({ name, unit }, index) =>
    voltage[index] && !unit ? [name] : [],
  );
  if (unitless.length > 0 && source.unit === undefined) {
    reporter.warn(
      `${path} gives no unit for ${listed(unitless)}. Assumed µV; give another with --unit.`,
    );
  }
  if (flags) warnOfInterpolation(source, physicalValues(records, flags));
  const { variant: format, device } = header;
  return { path, format, device, channels, ignored, ...readEvents(records) };
}

export const edfFormat: RecordingFormat = { name: 'EDF', recognises: hasEdfHeader, read: readEdf };
