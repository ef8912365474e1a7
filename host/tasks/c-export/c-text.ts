// Writes strings, words and byte arrays as C source.

const PLAIN = /[\w !#$%&'()+,\-./:;<=>[\]^{|}~]/;
const BYTES_PER_LINE = 24;

/**
 * A C string literal of the text's UTF-8. Escapes are octal, because a hexadecimal escape would
 * absorb the digits after it. `?` and `*` are escaped, so it holds no trigraph and is safe in a
 * comment.
 */
export function cString(text: string): string {
  const characters = Array.from(Buffer.from(text), (byte) => {
    const character = String.fromCharCode(byte);
    return PLAIN.test(character) ? character : `\\${byte.toString(8).padStart(3, '0')}`;
  });
  return `"${characters.join('')}"`;
}

export function cWord(value: number): string {
  return `0x${(value >>> 0).toString(16).padStart(8, '0')}u`;
}

/** The lines between the braces of an array. */
export function cBytes(bytes: Uint8Array): string {
  return Array.from({ length: Math.ceil(bytes.length / BYTES_PER_LINE) }, (_, line) => {
    const start = line * BYTES_PER_LINE;
    return `    ${bytes.subarray(start, start + BYTES_PER_LINE).join(',')},`;
  }).join('\n');
}
