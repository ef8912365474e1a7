// Raw samples as a board takes them: signed 24-bit ADC counts.

export const SAMPLE_BYTES = 3;
export const MAX_COUNT = 2 ** 23 - 1;
export const MIN_COUNT = -(2 ** 23);

/** Interleaves the channels as 24-bit samples. `from` and `to` index the interleaved stream. */
export function packSamples(counts: Int32Array[], from: number, to: number): Buffer {
  const bytes = Buffer.alloc(SAMPLE_BYTES * (to - from));
  for (let at = from; at < to; at++) {
    const count = counts[at % counts.length][Math.floor(at / counts.length)];
    bytes.writeIntLE(count, SAMPLE_BYTES * (at - from), SAMPLE_BYTES);
  }
  return bytes;
}

/** The samples stay interleaved. */
export function unpackSamples(bytes: Buffer): Int32Array {
  const counts = new Int32Array(Math.floor(bytes.length / SAMPLE_BYTES));
  for (let at = 0; at < counts.length; at++)
    counts[at] = bytes.readIntLE(SAMPLE_BYTES * at, SAMPLE_BYTES);
  return counts;
}
