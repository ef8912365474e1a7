// Writes one gapless run of samples as a BDF+ file, which is valid at every moment of its writing.

import { renameSync, rmSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { SAMPLE_BYTES, MAX_COUNT, MIN_COUNT } from '../../../reference/samples.ts';
import { fileError } from '../../../support/files.ts';
import { GrowingFile } from './growing-file.ts';
import type { Identity } from '../events.ts';
import { MAX_MARKER_BYTES } from '../../../data/logs/markers.ts';

const NUMBER_WIDTH = 8;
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
export function framesPerRecord({ sampleRate, windowSeconds, hopSeconds }: Identity): number {
  const most = Math.floor(sampleRate / 4);
  const exact = Array.from({ length: most }, (_, less) => most - less).filter(
    (frames) => String(frames / sampleRate).length <= NUMBER_WIDTH,
  );
  const divides = (frames: number): boolean =>
    [windowSeconds, hopSeconds].every((seconds) => Math.round(seconds * sampleRate) % frames === 0);
  return exact.find(divides) ?? exact.at(0) ?? sampleRate;
}

/** The header of a file of one record. `start` is written in UTC, which is how MNE reads it. */
function bdfHeader(board: Identity, start: Date): Buffer {
  const { channels, sampleRate, microvoltsPerCount: scale } = board;
  const frames = framesPerRecord(board);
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
    private readonly board: Identity,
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
