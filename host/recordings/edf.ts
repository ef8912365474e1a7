import { InputError } from '../support/errors.ts';
import { listed } from '../text/hints.ts';
import { canonicalChannelName } from './channels.ts';
import { damagedEdf, hasEdfHeader, readEdfHeader } from './edf-header.ts';
import type { EdfHeader, EdfSignal } from './edf-header.ts';
import { checkGivenRate, isSampleRate, type RecordingFormat, type Source } from './format.ts';
import { findVoltages, microvoltsPer, unitWarnings } from './labels.ts';
import type { Channel, Recording } from './recording.ts';
import { eegChannels } from './signal.ts';

const SAMPLE_BYTES = 2;

function bytesPerRecord(signals: EdfSignal[]): number {
  return SAMPLE_BYTES * signals.reduce((sum, signal) => sum + signal.samplesPerRecord, 0);
}

/** The header's count of records, checked against the size of the file. */
function countRecords({ path, bytes, reporter }: Source, header: EdfHeader): number {
  const present = Math.floor((bytes.length - header.byteLength) / bytesPerRecord(header.signals));
  if (header.records > present) {
    throw damagedEdf(path, `its header claims ${header.records} records, but it holds ${present}`);
  }
  if (present === 0) throw damagedEdf(path, 'it holds no whole record');
  if (header.records <= 0) {
    reporter.warn(`${path} was not closed by its recorder. Read its ${present} whole records.`);
    return present;
  }
  if (header.records < present) {
    reporter.warn(
      `${path} holds ${present} records, but its header claims ${header.records}. ` +
        'The rest were left out.',
    );
  }
  return header.records;
}

function readChannel(source: Source, header: EdfHeader, index: number, records: number): Channel {
  const { name, unit, physical, digital, samplesPerRecord } = header.signals[index];
  const sampleRate = samplesPerRecord / header.recordSeconds;
  if (!isSampleRate(sampleRate)) {
    throw damagedEdf(source.path, `its record duration gives ${name} a rate of ${sampleRate} Hz`);
  }
  // A physical maximum below the minimum is allowed: it stands for an inverting amplifier.
  const gain = (physical[1] - physical[0]) / (digital[1] - digital[0]);
  if (!(digital[1] > digital[0]) || !Number.isFinite(gain) || gain === 0) {
    const ranges = `digital ${digital.join(' to ')}, physical ${physical.join(' to ')}`;
    throw damagedEdf(source.path, `the ranges of ${name} give no scale (${ranges})`);
  }
  const scale = microvoltsPer(unit) ?? 1;
  const view = new DataView(source.bytes.buffer, source.bytes.byteOffset, source.bytes.length);
  const first = header.byteLength + bytesPerRecord(header.signals.slice(0, index));
  const stride = bytesPerRecord(header.signals);
  const microvolts = new Float64Array(records * samplesPerRecord);
  for (let record = 0; record < records; record++) {
    for (let sample = 0; sample < samplesPerRecord; sample++) {
      const count = view.getInt16(first + record * stride + sample * SAMPLE_BYTES, true);
      microvolts[record * samplesPerRecord + sample] =
        (physical[0] + (count - digital[0]) * gain) * scale;
    }
  }
  return { name: canonicalChannelName(name), sampleRate, microvolts };
}

function readEdf(source: Source): Recording {
  const { path, reporter } = source;
  const header = readEdfHeader(source.bytes, path);
  if (header.discontinuous) {
    throw new InputError(
      `${path} is discontinuous EDF+ (EDF+D), which eegforge does not read. ` +
        'Export each continuous stretch as its own file.',
    );
  }
  const { signals } = header;
  const records = countRecords(source, header);
  const voltage = findVoltages(signals);
  unitWarnings(path, signals).forEach((warning) => reporter.warn(warning));
  const unitless = signals.filter(({ unit }, index) => voltage[index] && unit === '');
  if (unitless.length > 0) {
    const names = listed(unitless.map(({ name }) => name));
    reporter.warn(`${path} gives no unit for ${names}. Assumed µV.`);
  }
  const channels = signals.flatMap((_, index) =>
    voltage[index] ? [readChannel(source, header, index, records)] : [],
  );
  if (channels.length > 0) checkGivenRate(source, eegChannels(channels)[0].sampleRate);
  const ignored = signals.filter((_, index) => !voltage[index]).map(({ name }) => name);
  return { path, channels, ignored };
}

export const edfFormat: RecordingFormat = { name: 'EDF', recognises: hasEdfHeader, read: readEdf };
