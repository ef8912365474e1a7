// Writes one gapless run of samples as a BDF+ file, which is valid at every moment of its writing.

import { renameSync, rmSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { SAMPLE_BYTES } from '../../../reference/samples.ts';
import { fileError } from '../../../support/files.ts';
import {
  ANNOTATION_BYTES,
  bdfHeader,
  framesPerRecord,
  RECORD_COUNT_AT,
  recordCountField,
  type SignalShape,
} from './bdf-header.ts';
import { GrowingFile } from './growing-file.ts';

export class BdfWriter {
  records = 0;
  private file: GrowingFile | undefined;
  private readonly recordFrames: number;
  private readonly record: Buffer;
  private frames = 0;
  private readonly markers: string[] = [];

  constructor(
    private readonly path: string,
    private readonly shape: SignalShape,
    private readonly start: Date,
  ) {
    this.recordFrames = framesPerRecord(shape);
    const sampleBytes = this.recordFrames * shape.channels.length * SAMPLE_BYTES;
    this.record = Buffer.alloc(sampleBytes + ANNOTATION_BYTES);
  }

  /** `counts` is whole frames, interleaved. */
  add(counts: Int32Array): void {
    const channels = this.shape.channels.length;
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
    const seconds = (this.records * this.recordFrames) / this.shape.sampleRate;
    const annotations = this.record.subarray(-ANNOTATION_BYTES).fill(0);
    annotations.write(`+${Number(seconds.toFixed(6))}\x14\x14\0${this.markers.shift() ?? ''}`);
    if (this.file) {
      // The record comes before its count, so that the header never claims more than the file
      // holds.
      this.file.append(this.record);
      this.file.overwrite(RECORD_COUNT_AT, recordCountField(this.records + 1));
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
      this.file.append(Buffer.concat([bdfHeader(this.shape, this.start, 1), this.record]));
      renameSync(unfinished, this.path);
    } catch (error) {
      rmSync(unfinished, { force: true });
      throw fileError('write', this.path, (error as Error).cause ?? error);
    }
  }
}
