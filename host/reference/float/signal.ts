const SLAB_SAMPLES = 16_384;

let slab = new ArrayBuffer(0);
let usedBytes = 0;

/**
 * Zeros, for a passing result. Allocating a short array costs more than filtering it, so short ones
 * are cut from a slab, as Node's buffers are. One that is kept keeps its whole slab alive.
 */
export function newSignal(length: number): Float64Array {
  if (length > SLAB_SAMPLES / 8) return new Float64Array(length);
  const bytes = length * Float64Array.BYTES_PER_ELEMENT;
  if (usedBytes + bytes > slab.byteLength) {
    slab = new ArrayBuffer(SLAB_SAMPLES * Float64Array.BYTES_PER_ELEMENT);
    usedBytes = 0;
  }
  usedBytes += bytes;
  return new Float64Array(slab, usedBytes - bytes, length);
}
