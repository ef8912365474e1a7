// Microsoft's USB Flashing Format: blocks of 512 bytes, each of which says where it belongs.

import type { FlashContents } from './elf.ts';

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
