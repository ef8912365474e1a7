// Converts between bytes and little-endian 32-bit words.

/** The same memory as a Buffer, for its little-endian accessors. */
export function asBuffer(bytes: Uint8Array): Buffer {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
}

/** The words as unsigned 32-bit integers, followed by the bytes of `tail`. */
export function pack(words: number[], tail: Uint8Array = new Uint8Array()): Buffer {
  const bytes = Buffer.alloc(4 * words.length + tail.length);
  words.forEach((word, index) => bytes.writeUInt32LE(word, 4 * index));
  bytes.set(tail, 4 * words.length);
  return bytes;
}

export function unsignedWords(bytes: Buffer): number[] {
  return Array.from({ length: bytes.length >> 2 }, (_, index) => bytes.readUInt32LE(4 * index));
}

export function signedWords(bytes: Buffer): Int32Array {
  return Int32Array.from(unsignedWords(bytes));
}
