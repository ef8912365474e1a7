// The header of a BDF+ file that holds a module's samples unchanged.

import { MAX_COUNT, MIN_COUNT, SAMPLE_BYTES } from '../../../reference/samples.ts';
import type { Identity } from '../events.ts';
import { MAX_MARKER_BYTES } from '../../../data/logs/markers.ts';

export type SignalShape = Pick<
  Identity,
  'channels' | 'sampleRate' | 'microvoltsPerCount' | 'windowSeconds' | 'hopSeconds'
>;

const NUMBER_WIDTH = 8;
export const RECORD_COUNT_AT = 236;
/** Room for a record's timestamp, and for one marker with its own. */
export const ANNOTATION_BYTES = MAX_MARKER_BYTES + 12 * SAMPLE_BYTES;
const MONTHS = 'JAN FEB MAR APR MAY JUN JUL AUG SEP OCT NOV DEC'.split(' ');

function field(value: string | number, width: number): string {
  return String(value)
    .replace(/[^ -~]/g, '_')
    .slice(0, width)
    .padEnd(width);
}

export function recordCountField(records: number): Buffer {
  return Buffer.from(field(records, NUMBER_WIDTH));
}

/**
 * Only whole records are written, so they are kept to a quarter of a second or less, at a duration
 * that the header can state exactly. A length that divides the window and the hop is preferred.
 */
export function framesPerRecord({ sampleRate, windowSeconds, hopSeconds }: SignalShape): number {
  const most = Math.floor(sampleRate / 4);
  const exact = Array.from({ length: most }, (_, less) => most - less).filter(
    (frames) => String(frames / sampleRate).length <= NUMBER_WIDTH,
  );
  const divides = (frames: number): boolean =>
    [windowSeconds, hopSeconds].every((seconds) => Math.round(seconds * sampleRate) % frames === 0);
  return exact.find(divides) ?? exact.at(0) ?? sampleRate;
}

/** `start` is written in UTC, which is how MNE reads it. */
export function bdfHeader(shape: SignalShape, start: Date, records: number): Buffer {
  const { channels, sampleRate, microvoltsPerCount: scale } = shape;
  const frames = framesPerRecord(shape);
  // The header's eight characters cannot hold the largest count in µV exactly. Rounding the range
  // down to whole µV keeps the scale exact.
  const [lowest, highest] = [MIN_COUNT, MAX_COUNT].map((count) => Math.trunc(count * scale));
  const eeg = [lowest, highest, Math.round(lowest / scale), Math.round(highest / scale)];
  const annotations = [-1, 1, MIN_COUNT, MAX_COUNT, '', ANNOTATION_BYTES / SAMPLE_BYTES, ''];
  // Label, transducer, unit, physical range, digital range, filters, samples a record, reserved.
  const signals = [
    ...channels.map((name) => [name, '', 'uV', ...eeg, '', frames, '']),
    ['BDF Annotations', '', '', ...annotations],
  ];
  const widths = [16, 80, 8, 8, 8, 8, 8, 80, 8, 32];
  const [year, month, day, ...time] = start.toISOString().split(/\D/);
  const text = [
    '\xffBIOSEMI',
    field('X X X X', 80),
    field(`Startdate ${day}-${MONTHS[start.getUTCMonth()]}-${year} X X eegforge`, 80),
    `${day}.${month}.${year.slice(2)}`,
    time.slice(0, 3).join('.'),
    field(256 * (signals.length + 1), NUMBER_WIDTH),
    field('BDF+C', 44),
    field(records, NUMBER_WIDTH),
    field(frames / sampleRate, NUMBER_WIDTH),
    field(signals.length, 4),
    ...widths.flatMap((width, at) => signals.map((signal) => field(signal[at], width))),
  ];
  return Buffer.from(text.join(''), 'latin1');
}
