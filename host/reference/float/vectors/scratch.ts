// Passing results lie in the vector kernels' own memory, where they need no copying, and cost next
// to nothing to allocate. An array of JavaScript's own would take longer to make than to filter.

import { PAGE_BYTES } from '../../../runtime/wat.ts';
import { CONSTANTS_BYTES, type Kernels, kernelsOn, OVERRUN_BYTES } from './kernels.ts';

const LEAST_PAGES = 64;

let space: { buffer: ArrayBuffer; samples: Float64Array; kernels: Kernels } | undefined;
let usedBytes = CONSTANTS_BYTES;
let depth = 0;

/** Signals made during `work` are gone after it, so it must give back only numbers or copies. */
export function withScratch<Result>(work: () => Result): Result {
  const mark = usedBytes;
  depth++;
  try {
    return work();
  } finally {
    depth--;
    usedBytes = mark;
  }
}

/** Growing a memory would empty every array in it, so a larger one takes over from the same address. */
function spaceFor(bytes: number): NonNullable<typeof space> {
  if (space && usedBytes + bytes + OVERRUN_BYTES <= 8 * space.samples.length) return space;
  const initial = LEAST_PAGES + Math.ceil((2 * (usedBytes + bytes)) / PAGE_BYTES);
  const memory = new WebAssembly.Memory({ initial });
  const { buffer } = memory;
  return (space = { buffer, samples: new Float64Array(buffer), kernels: kernelsOn(memory) });
}

const bytesFor = (samples: number): number => 16 * Math.ceil(samples / 2);

export function inScratch(): boolean {
  return depth > 0;
}

/** Its samples are arbitrary until written. Outside `withScratch` it is an ordinary array. */
export function newSignal(length: number): Float64Array {
  if (depth === 0) return new Float64Array(length);
  const bytes = bytesFor(length);
  const signal = new Float64Array(spaceFor(bytes).buffer, usedBytes, length);
  usedBytes += bytes;
  return signal;
}

/** The kernels, with room made for so many more samples, so that no address changes meanwhile. */
export function kernelsWithRoom(samples: number): Kernels {
  return spaceFor(8 * samples + OVERRUN_BYTES).kernels;
}

/** Where the kernels find the signal, which is copied if it lies elsewhere. Only within `withScratch`. */
export function addressOf(signal: Float64Array): number {
  if (signal.buffer === space?.buffer) return signal.byteOffset;
  const [address, bytes] = [usedBytes, bytesFor(signal.length)];
  spaceFor(bytes).samples.set(signal, address / 8);
  usedBytes += bytes;
  return address;
}
