// Extracts the contents of flash from an ELF file, so that the user needs no objcopy.

import { DeviceError } from '../../support/errors.ts';

/** Bytes at consecutive addresses. */
export interface FlashContents {
  address: number;
  bytes: Buffer;
}

const ELF32_LITTLE_ENDIAN = '\x7fELF\x01\x01';
const PT_LOAD = 1;
const SHT_NOBITS = 8;
const SHF_ALLOC = 2;
const ERASED = 0xff;
const MAX_BYTES = 2 ** 24;

/** The first words of each entry of the program or section header table. */
function headers(elf: Buffer, offsetAt: number, sizeAt: number): number[][] {
  const [offset, size] = [elf.readUInt32LE(offsetAt), elf.readUInt16LE(sizeAt)];
  return Array.from({ length: elf.readUInt16LE(sizeAt + 2) }, (_, entry) =>
    Array.from({ length: 6 }, (__, word) => elf.readUInt32LE(offset + entry * size + 4 * word)),
  );
}

/** Reads sections, not segments, because a segment may also hold the ELF file's own headers. */
function loadedSections(elf: Buffer): FlashContents[] {
  const segments = headers(elf, 28, 42).filter(([type]) => type === PT_LOAD);
  return headers(elf, 32, 46).flatMap(([, type, flags, , offset, size]) => {
    if (type === SHT_NOBITS || !(flags & SHF_ALLOC) || size === 0) return [];
    const segment = segments.find(([, from, , , bytes]) => offset >= from && offset < from + bytes);
    if (!segment) return [];
    const [, segmentOffset, , loadAddress] = segment;
    const address = loadAddress + offset - segmentOffset;
    return [{ address, bytes: elf.subarray(offset, offset + size) }];
  });
}

export function loadedContents(elf: Buffer, source: string): FlashContents {
  const sections = elf.toString('latin1', 0, 6) === ELF32_LITTLE_ENDIAN ? loadedSections(elf) : [];
  const address = Math.min(...sections.map((section) => section.address));
  const end = Math.max(...sections.map((section) => section.address + section.bytes.length));
  if (sections.length === 0 || end - address > MAX_BYTES) {
    throw new DeviceError(
      `${source} is not a 32-bit little-endian ELF file that loads into one contiguous range of flash. ` +
        "Check that the board's linker script gives initialised data a load address in flash.",
    );
  }
  const bytes = Buffer.alloc(end - address, ERASED);
  for (const section of sections) bytes.set(section.bytes, section.address - address);
  return { address, bytes };
}
