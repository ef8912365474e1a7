// Reads the data records of an EDF or BDF file.

import { checkTruncation, type Source } from '../../recordings/format.ts';
import { damagedEdf, EDF_KIND, type EdfHeader, type EdfSignal } from './header.ts';

/** The header's count of records, checked against the size of the file. */
function countRecords(source: Source, header: EdfHeader): number {
  const { path, bytes, reporter } = source;
  const held = Math.floor((bytes.length - header.byteLength) / header.recordBytes);
  checkTruncation(source, EDF_KIND, header.records, held, 'records');
  if (held === 0) throw damagedEdf(path, 'it holds no whole record');
  if (header.records <= 0) {
    reporter.warn(`${path} was not closed by its recorder. Read its ${held} whole records.`);
    return held;
  }
  if (header.records < held) {
    reporter.warn(
      `${path} holds ${held} records, but its header claims ${header.records}. ` +
        'The rest were left out.',
    );
  }
  return Math.min(header.records, held);
}

/** The complete records of a file. Each holds a stretch of every signal in turn. */
export class Records {
  readonly count: number;

  constructor(
    readonly source: Source,
    readonly header: EdfHeader,
  ) {
    this.count = countRecords(source, header);
  }

  bytesOf(signal: EdfSignal, record: number): Buffer {
    const start = this.startOf(signal, record);
    const length = signal.samplesPerRecord * this.header.sampleBytes;
    return this.source.bytes.subarray(start, start + length);
  }

  /** All of a signal's samples, as stored. */
  countsOf(signal: EdfSignal): Float64Array {
    const { bytes } = this.source;
    const { sampleBytes } = this.header;
    const counts = new Float64Array(this.count * signal.samplesPerRecord);
    for (let record = 0, index = 0; record < this.count; record++) {
      let at = this.startOf(signal, record);
      for (let left = signal.samplesPerRecord; left > 0; left--, at += sampleBytes) {
        const low = bytes[at] | (bytes[at + 1] << 8);
        counts[index++] =
          sampleBytes === 2 ? (low << 16) >> 16 : low | ((bytes[at + 2] << 24) >> 8);
      }
    }
    return counts;
  }

  private startOf(signal: EdfSignal, record: number): number {
    return this.header.byteLength + record * this.header.recordBytes + signal.offset;
  }
}
