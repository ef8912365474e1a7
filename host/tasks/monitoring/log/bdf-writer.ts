// Writes one gapless run of samples as a BDF+ file, which is valid at every moment of its writing.

import { renameSync, rmSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { SAMPLE_BYTES, MAX_COUNT, MIN_COUNT } from '../../../reference/samples.ts';
import { fileError } from '../../../support/files.ts';
import { GrowingFile } from './growing-file.ts';
import { FULL_NAME } from '../../../data/formats/edf/header.ts';
import type { Identity, Source } from '../events.ts';
import { MAX_MARKER_BYTES } from '../../../data/logs/markers.ts';

type Shape = Source & Partial<Pick<Identity, 'windowSeconds' | 'hopSeconds'>>;

const NUMBER_WIDTH = 8;
const LABEL_WIDTH = 16;
const MICROVOLTS_PER_UNIT = { uV: 1, mV: 1e3, V: 1e6 };
const RECORD_COUNT_AT = 236;
/** Room for a record's timestamp, and for one marker with its own. */
const ANNOTATION_BYTES = MAX_MARKER_BYTES + 12 * SAMPLE_BYTES;
const MONTHS = 'JAN FEB MAR APR MAY JUN JUL AUG SEP OCT NOV DEC'.split(' ');

function field(value: string | number, width: number): string {
  return String(value)
    .replace(/[^ -~]/g, '_')
    .slice(0, width)
    .padEnd(width);
}

/**
 * Only whole records are written, so they are kept to a quarter of a second or less, at a duration
 * that the header can state exactly. A length that divides the window and the hop is preferred.
 */
export function framesPerRecord({ sampleRate, windowSeconds = 1, hopSeconds = 1 }: Shape): number {
  const lengthsUpTo = (most: number): number[] =>
    Array.from({ length: Math.max(1, Math.floor(most)) }, (_, at) => at + 1).reverse();
  const errorOf = (frames: number): number =>
    Math.abs(Number(field(frames / sampleRate, NUMBER_WIDTH)) / (frames / sampleRate) - 1);
  const exact = lengthsUpTo(sampleRate / 4).filter((frames) => errorOf(frames) === 0);
  const divides = (frames: number): boolean =>
    [windowSeconds, hopSeconds].every((seconds) => Math.round(seconds * sampleRate) % frames === 0);
  const closest = (a: number, b: number): number => (errorOf(b) < errorOf(a) ? b : a);
  return exact.find(divides) ?? exact.at(0) ?? lengthsUpTo(sampleRate).reduce(closest);
}

/** A label takes 16 ASCII characters. A name that does not fit goes whole in the next field. */
function naming(name: string, channel: number): [label: string, transducer: string] {
  if (field(name, LABEL_WIDTH).trim() === name) return [name, ''];
  const label = `${field(name, LABEL_WIDTH - 5).trim()} #${channel + 1}`;
  return [label, FULL_NAME + Buffer.from(name).toString('base64')];
}

/**
 * The unit, the physical range and the digital range. Eight characters cannot hold the largest
 * count's value, so both ranges end at the last value that they can hold.
 */
function scaling(microvoltsPerCount: number): (string | number)[] {
  const fullScale = MAX_COUNT * microvoltsPerCount;
  const [unit, size] = Object.entries(MICROVOLTS_PER_UNIT).find(
    ([, each]) => fullScale / each < 1e7,
  ) ?? ['V', 1e6];
  // One character is the minus sign. The rounding keeps 187,500 from becoming 187,499.99….
  const highest = Number((fullScale / size).toFixed(8).slice(0, NUMBER_WIDTH - 1));
  const count = Math.round((highest * size) / microvoltsPerCount);
  return [unit, -highest, highest, -count, count];
}

/** The header of a file of one record. `start` is written in UTC, which is how MNE reads it. */
function bdfHeader(board: Shape, start: Date): Buffer {
  const { channels, sampleRate, microvoltsPerCount: scale } = board;
  const frames = framesPerRecord(board);
  const annotations = [-1, 1, MIN_COUNT, MAX_COUNT, '', ANNOTATION_BYTES / SAMPLE_BYTES, ''];
  // Label, transducer, unit, physical range, digital range, filters, samples a record, reserved.
  const signals = [
    ...channels.map((name, at) => [...naming(name, at), ...scaling(scale), '', frames, '']),
    ['BDF Annotations', '', '', ...annotations],
  ];
  const widths = [LABEL_WIDTH, 80, 8, 8, 8, 8, 8, 80, 8, 32];
  const [year, month, day, ...time] = start.toISOString().split(/\D/);
  const text = [
    '\xffBIOSEMI',
    field('X X X X', 80),
    field(`Startdate ${day}-${MONTHS[start.getUTCMonth()]}-${year} X X eegforge`, 80),
    `${day}.${month}.${year.slice(2)}`,
    time.slice(0, 3).join('.'),
    field(256 * (signals.length + 1), NUMBER_WIDTH),
    field('BDF+C', 44),
    field(1, NUMBER_WIDTH),
    field(frames / sampleRate, NUMBER_WIDTH),
    field(signals.length, 4),
    ...widths.flatMap((width, at) => signals.map((signal) => field(signal[at], width))),
  ];
  return Buffer.from(text.join(''), 'latin1');
}

export class BdfWriter {
  records = 0;
  private file: GrowingFile | undefined;
  private readonly recordFrames: number;
  private readonly record: Buffer;
  private frames = 0;
  private readonly markers: string[] = [];

  constructor(
    private readonly path: string,
    private readonly board: Shape,
    private readonly start: Date,
  ) {
    this.recordFrames = framesPerRecord(board);
    const sampleBytes = this.recordFrames * board.channels.length * SAMPLE_BYTES;
    this.record = Buffer.alloc(sampleBytes + ANNOTATION_BYTES);
  }

  /** `counts` is whole frames, interleaved. */
  add(counts: Int32Array): void {
    const channels = this.board.channels.length;
    for (let at = 0; at < counts.length; at += channels) {
      for (let channel = 0; channel < channels; channel++) {
        const offset = (channel * this.recordFrames + this.frames) * SAMPLE_BYTES;
        this.record.writeIntLE(counts[at + channel], offset, SAMPLE_BYTES);
      }
      if (++this.frames === this.recordFrames) this.writeRecord();
    }
  }

  /** Queues a marker. Each record holds one, so it is written with the next record that is free. */
  mark(seconds: number, text: string): void {
    this.markers.push(`+${seconds.toFixed(3)}\x14${text}\x14\0`);
  }

  /** An incomplete last record is dropped, since padding would be mistaken for signal. */
  async close(): Promise<void> {
    await this.file?.close();
  }

  private writeRecord(): void {
    const seconds = (this.records * this.recordFrames) / this.board.sampleRate;
    const annotations = this.record.subarray(-ANNOTATION_BYTES).fill(0);
    annotations.write(`+${Number(seconds.toFixed(6))}\x14\x14\0${this.markers.shift() ?? ''}`);
    if (this.file) {
      // The record comes before its count, so that the header never claims more than the file
      // holds.
      this.file.append(this.record);
      this.file.overwrite(RECORD_COUNT_AT, Buffer.from(field(this.records + 1, NUMBER_WIDTH)));
    } else {
      this.create();
    }
    this.records++;
    this.frames = 0;
  }

  private create(): void {
    const unfinished = join(dirname(this.path), `.${basename(this.path)}.tmp`);
    this.file = new GrowingFile(unfinished);
    try {
      this.file.append(Buffer.concat([bdfHeader(this.board, this.start), this.record]));
      renameSync(unfinished, this.path);
    } catch (error) {
      rmSync(unfinished, { force: true });
      throw fileError('write', this.path, (error as Error).cause ?? error);
    }
  }
}
