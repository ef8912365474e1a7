// Writes firmware as Intel HEX.

import type { FlashContents } from './elf.ts';

const RecordType = { data: 0, end: 1, upperAddress: 4 };
/** Records end on multiples of this, so that none crosses a 64 KiB boundary. */
const LINE_BYTES = 16;

function record(type: number, offset: number, data: Iterable<number> = []): string {
  const payload = [...data];
  const bytes = [payload.length, offset >> 8, offset & 0xff, type, ...payload];
  const checksum = -bytes.reduce((sum, byte) => sum + byte) & 0xff;
  return `:${Buffer.of(...bytes, checksum)
    .toString('hex')
    .toUpperCase()}\r\n`;
}

export function encodeIntelHex({ address, bytes }: FlashContents): Buffer {
  const lines: string[] = [];
  for (let from = 0, to; from < bytes.length; from = to) {
    const at = address + from;
    to = from + LINE_BYTES - (at % LINE_BYTES);
    if (from === 0 || (at & 0xffff) === 0) {
      lines.push(record(RecordType.upperAddress, 0, [at >>> 24, (at >>> 16) & 0xff]));
    }
    lines.push(record(RecordType.data, at & 0xffff, bytes.subarray(from, to)));
  }
  return Buffer.from(lines.join('') + record(RecordType.end, 0));
}
