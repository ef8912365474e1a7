export type IntegerArray = Uint8Array | Int8Array | Int16Array | Int32Array;

/** Where a table lies, so that `verify` can name the table and row of a damaged byte. */
export interface TableEntry {
  name: string;
  offset: number;
  bytes: number;
  rowBytes: number;
}

/** The model's large constants. They stay in flash, whereas a module's own data is copied to RAM. */
export class Tables {
  readonly entries: TableEntry[] = [];
  /** The size of all tables so far, each padded to whole words. */
  bytes = 0;
  private readonly contents: IntegerArray[] = [];

  add(name: string, content: IntegerArray, rowItems: number): void {
    const rowBytes = rowItems * content.BYTES_PER_ELEMENT;
    this.entries.push({ name, offset: this.bytes, bytes: content.byteLength, rowBytes });
    this.contents.push(content);
    this.bytes += Math.ceil(content.byteLength / 4) * 4;
  }

  pack(): Uint8Array {
    const packed = new Uint8Array(this.bytes);
    this.contents.forEach(({ buffer, byteOffset, byteLength }, index) => {
      packed.set(new Uint8Array(buffer, byteOffset, byteLength), this.entries[index].offset);
    });
    return packed;
  }
}
