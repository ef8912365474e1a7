// The cells of the Pico's W25Q16: erasing sets a sector's bits, and programming only clears bits.

import { fstatSync, openSync, readSync, writeSync } from 'node:fs';
import { decodeUf2 } from '../../firmware/images.ts';
import { ChipFault, hex } from './chip.ts';
import { FLASH_BYTES, FLASH_START, PAGE_BYTES, SECTOR_BYTES } from './layout.ts';

const RP2040_FAMILY = 0xe48bff56;

export class Flash {
  readonly cells = new Uint8Array(FLASH_BYTES).fill(0xff);
  /** The firmware comes from its image at every start, and never from the file. */
  private firmwareEnd = 0;
  private readonly file?: number;
  private fileChanged?: bigint;

  /** Takes a UF2 image as the boot ROM does. `path` is a prepared flash file. */
  constructor(image: Uint8Array, path?: string) {
    for (const { address, bytes, family } of decodeUf2(image)) {
      const offset = address - FLASH_START;
      const whole = bytes.length === PAGE_BYTES && offset % PAGE_BYTES === 0;
      if (family !== RP2040_FAMILY || !whole || offset < 0 || offset >= FLASH_BYTES)
        throw new ChipFault(`The boot ROM would ignore the UF2 block for ${hex(address)}.`);
      this.cells.set(bytes, offset);
      this.firmwareEnd = Math.max(this.firmwareEnd, offset + PAGE_BYTES);
    }
    if (path !== undefined) this.file = openSync(path, 'r+');
    this.followFile();
  }

  erase(offset: number, count: number): void {
    this.change(offset, count, SECTOR_BYTES, (cells) => cells.fill(0xff));
  }

  program(offset: number, bytes: Uint8Array): void {
    this.change(offset, bytes.length, PAGE_BYTES, (cells) =>
      bytes.forEach((byte, at) => (cells[at] &= byte)),
    );
  }

  /** Reloads the flash if another program has written to its file. */
  followFile(): void {
    const { file, firmwareEnd: from } = this;
    if (file === undefined || !this.noteChange(file)) return;
    readSync(file, this.cells, from, FLASH_BYTES - from, from);
  }

  private noteChange(file: number): boolean {
    const before = this.fileChanged;
    this.fileChanged = fstatSync(file, { bigint: true }).mtimeNs;
    return this.fileChanged !== before;
  }

  private change(at: number, count: number, unit: number, edit: (cells: Uint8Array) => void): void {
    const isAligned = at % unit === 0 && count % unit === 0;
    if (!isAligned || at < this.firmwareEnd || at + count > FLASH_BYTES) {
      throw new ChipFault(
        `${count} bytes at ${hex(at)} are not whole units of ${unit} in the free flash.`,
      );
    }
    edit(this.cells.subarray(at, at + count));
    if (this.file === undefined) return;
    writeSync(this.file, this.cells, at, count, at);
    this.noteChange(this.file);
  }
}
