export type IntegerArray = Uint8Array | Int8Array | Int16Array | Int32Array;

/** Where a table lies, so that a damaged byte can be named. */
export interface TableEntry {
  name: string;
  offset: number;
  bytes: number;
  rowBytes: number;
}

/** The model's constant data. It stays in flash, because a module's own data is copied to RAM. */
export class Tables {
  readonly entries: TableEntry[] = [];
  private readonly contents: IntegerArray[] = [];
  private length = 0;

  add(name: string, content: IntegerArray, rowItems: number): TableEntry {
    const rowBytes = rowItems * content.BYTES_PER_ELEMENT;
    const entry = { name, offset: this.length, bytes: content.byteLength, rowBytes };
    this.entries.push(entry);
    this.contents.push(content);
    this.length += Math.ceil(content.byteLength / 4) * 4;
    return entry;
  }

  pack(): Uint8Array {
    const packed = new Uint8Array(this.length);
    this.contents.forEach(({ buffer, byteOffset, byteLength }, index) => {
      packed.set(new Uint8Array(buffer, byteOffset, byteLength), this.entries[index].offset);
    });
    return packed;
  }
}
