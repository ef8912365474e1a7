// The state of Python's unpickler: a file offset, a stack with marks, and a memo.

import type { InputError } from '../../../support/errors.ts';
import { damaged, type FileBytes } from '../bytes.ts';
import { ofKind, textOf, type Pickled, type PickledString } from './values.ts';

const MAX_TEXT_BYTES = 256;

export class Machine {
  readonly memo = new Map<number, Pickled>();
  private readonly stack: Pickled[] = [];
  private readonly marks: number[] = [];
  private offset = 0;

  constructor(private readonly file: FileBytes) {}

  get path(): string {
    return this.file.path;
  }

  bytes(length: number): Promise<Buffer> {
    this.offset += length;
    return this.file.read(this.offset - length, length);
  }

  async unsigned(size: number): Promise<number> {
    return (await this.bytes(size)).reduceRight((value, byte) => value * 256 + byte, 0);
  }

  /** NaN beyond 48 bits: no shape or size is that large, so the value is never needed. */
  async signed(size: number): Promise<number> {
    const bytes = await this.bytes(size);
    return size === 0 ? 0 : size <= 6 ? bytes.readIntLE(0, size) : NaN;
  }

  async line(): Promise<string> {
    const length = Math.min(MAX_TEXT_BYTES, this.file.size - this.offset);
    const end = (await this.file.read(this.offset, length)).indexOf('\n');
    if (end < 0) throw damaged(this.path, 'a name has no end');
    return (await this.bytes(end + 1)).toString('latin1', 0, end);
  }

  /**
   * A long string is skipped and only its place is noted, so arrays are found without being read.
   */
  async string(lengthSize: number, store: 'plain' | 'utf8'): Promise<PickledString> {
    const length = await this.unsigned(lengthSize);
    const extent = { store, offset: this.offset, length };
    this.file.require(this.offset, length);
    if (length <= MAX_TEXT_BYTES) {
      return { kind: 'string', extent, text: (await this.bytes(length)).toString() };
    }
    this.offset += length;
    return { kind: 'string', extent };
  }

  push(value: Pickled): void {
    this.stack.push(value);
  }

  take(count: number): Pickled[] {
    if (count < 0 || count > this.stack.length) throw this.malformed();
    return this.stack.splice(this.stack.length - count);
  }

  get top(): Pickled {
    if (this.stack.length === 0) throw this.malformed();
    return this.stack[this.stack.length - 1];
  }

  mark(): void {
    this.marks.push(this.stack.length);
  }

  takeMarked(): Pickled[] {
    return this.take(this.stack.length - (this.marks.pop() ?? Infinity));
  }

  recall(key: number): Pickled {
    const value = this.memo.get(key);
    if (value === undefined) throw this.malformed();
    return value;
  }

  append(items: Pickled[]): void {
    const list = ofKind(this.top, 'sequence');
    if (!list) throw this.malformed();
    for (const item of items) list.items.push(item);
  }

  /** `items` alternates keys and values. Entries whose key is not text are dropped. */
  setEntries(items: Pickled[]): void {
    const dict = ofKind(this.top, 'dict');
    if (!dict || items.length % 2 !== 0) throw this.malformed();
    for (let at = 0; at < items.length; at += 2) {
      const key = textOf(items[at]);
      if (key !== undefined) dict.entries.set(key, items[at + 1]);
    }
  }

  private malformed(): InputError {
    return damaged(this.path, `the pickle is malformed at byte ${this.offset}`);
  }
}
