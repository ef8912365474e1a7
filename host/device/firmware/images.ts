// Firmware in the forms that boot loaders and debug probes take.

import { readFile } from 'node:fs/promises';
import type { Board } from '../boards/board.ts';
import { type FlashContents, loadedContents } from './elf.ts';
import type { Firmware } from './prebuilt.ts';

export type ImageFormat = 'uf2' | 'hex' | 'bin' | 'elf';

const HexRecord = { data: 0, end: 1, upperAddress: 4 };
/** Intel HEX records end on multiples of this, so that none crosses a 64 KiB boundary. */
const HEX_LINE_BYTES = 16;

function hexRecord(type: number, offset: number, data: Iterable<number> = []): string {
  const payload = [...data];
  const bytes = [payload.length, offset >> 8, offset & 0xff, type, ...payload];
  const checksum = -bytes.reduce((sum, byte) => sum + byte) & 0xff;
  const line = Buffer.of(...bytes, checksum).toString('hex');
  return `:${line.toUpperCase()}\r\n`;
}

export function encodeIntelHex({ address, bytes }: FlashContents): Buffer {
  const lines: string[] = [];
  for (let from = 0, to; from < bytes.length; from = to) {
    const at = address + from;
    to = from + HEX_LINE_BYTES - (at % HEX_LINE_BYTES);
    if (from === 0 || (at & 0xffff) === 0) {
      lines.push(hexRecord(HexRecord.upperAddress, 0, [at >>> 24, (at >>> 16) & 0xff]));
    }
    lines.push(hexRecord(HexRecord.data, at & 0xffff, bytes.subarray(from, to)));
  }
  return Buffer.from(lines.join('') + hexRecord(HexRecord.end, 0));
}

// UF2, Microsoft's USB Flashing Format, has blocks that each say where they belong.
const BLOCK_BYTES = 512;
const HEADER_BYTES = 32;
/** The RP2040's boot ROM takes only whole, aligned pages of this size. */
const PAGE_BYTES = 256;
const MAGIC = [0x0a324655, 0x9e5d5157];
const END_MAGIC = 0x0ab16f30;
const HAS_FAMILY = 0x2000;

export function encodeUf2({ address, bytes }: FlashContents, family?: number): Buffer {
  const lead = address % PAGE_BYTES;
  const count = Math.ceil((lead + bytes.length) / PAGE_BYTES);
  const pages = Buffer.alloc(count * PAGE_BYTES, 0xff);
  pages.set(bytes, lead);
  const file = Buffer.alloc(count * BLOCK_BYTES);
  const flags = family === undefined ? 0 : HAS_FAMILY;
  for (let index = 0; index < count; index++) {
    const block = file.subarray(index * BLOCK_BYTES);
    const from = index * PAGE_BYTES;
    const header = [...MAGIC, flags, address - lead + from, PAGE_BYTES, index, count, family ?? 0];
    header.forEach((word, at) => block.writeUInt32LE(word, 4 * at));
    pages.copy(block, HEADER_BYTES, from, from + PAGE_BYTES);
    block.writeUInt32LE(END_MAGIC, BLOCK_BYTES - 4);
  }
  return file;
}

/** Like a boot loader, skips whatever is not a block. */
export function decodeUf2(file: Uint8Array): (FlashContents & { family?: number })[] {
  const blocks = [];
  for (let at = 0; at + BLOCK_BYTES <= file.length; at += BLOCK_BYTES) {
    const block = Buffer.from(file.subarray(at, at + BLOCK_BYTES));
    const word = (index: number): number => block.readUInt32LE(4 * index);
    if (word(0) !== MAGIC[0] || word(1) !== MAGIC[1] || word(127) !== END_MAGIC) continue;
    blocks.push({
      address: word(3),
      bytes: block.subarray(HEADER_BYTES, HEADER_BYTES + word(4)),
      family: word(2) & HAS_FAMILY ? word(7) : undefined,
    });
  }
  return blocks;
}

const RP2040_BOOT_CODE_BYTES = 252;

/** CRC-32/MPEG-2, which the RP2040's boot ROM demands of the second stage (datasheet 2.8.1.3.1). */
export function rp2040BootChecksum(bytes: Uint8Array): number {
  let crc = -1;
  for (const byte of bytes) {
    crc ^= byte << 24;
    for (let bit = 0; bit < 8; bit++) crc = (crc << 1) ^ (crc < 0 ? 0x04c11db7 : 0);
  }
  return crc >>> 0;
}

export async function flashContents(board: Board, { path }: Firmware): Promise<FlashContents> {
  const { address, bytes } = loadedContents(await readFile(path), path);
  if (board.installation?.bootChecksum === 'rp2040') {
    const code = bytes.subarray(0, RP2040_BOOT_CODE_BYTES);
    bytes.writeUInt32LE(rp2040BootChecksum(code), RP2040_BOOT_CODE_BYTES);
  }
  return { address, bytes };
}

/**
 * The board's image formats, the default first. ELF is not offered if the chip needs a boot
 * checksum, since the linker's output lacks it and would not start.
 */
export function imageFormats({ installation }: Board): ImageFormat[] {
  const linked: ImageFormat[] = installation?.bootChecksum ? [] : ['elf'];
  return [...(installation?.formats ?? []), ...linked];
}

export async function firmwareImage(
  board: Board,
  firmware: Firmware,
  format: ImageFormat,
): Promise<Uint8Array> {
  if (format === 'elf') return readFile(firmware.path);
  const contents = await flashContents(board, firmware);
  if (format === 'bin') return contents.bytes;
  if (format === 'hex') return encodeIntelHex(contents);
  const family = board.installation?.uf2Family;
  return encodeUf2(contents, family === undefined ? undefined : Number(family));
}
