/** Reads WebAssembly's binary encoding. The bytes have already passed the engine's validation. */
export class Cursor {
  private at = 0;

  constructor(private readonly bytes: Uint8Array) {}

  get remaining(): number {
    return this.bytes.length - this.at;
  }

  byte(): number {
    return this.bytes[this.at++];
  }

  /** Reads an unsigned LEB128 number. It can skip a signed one too, but its value is then wrong. */
  number(): number {
    let value = 0;
    for (let weight = 1; ; weight *= 128) {
      const byte = this.byte();
      value += (byte & 0x7f) * weight;
      if (byte < 0x80) return value;
    }
  }

  take(length: number): Cursor {
    this.at += length;
    return new Cursor(this.bytes.subarray(this.at - length, this.at));
  }

  /** Reads a count, then that many items. */
  list<Item>(readItem: () => Item): Item[] {
    return Array.from({ length: this.number() }, readItem);
  }
}
