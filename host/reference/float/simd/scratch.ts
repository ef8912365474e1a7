// Passing results lie in the vector kernels' own memory, where they need no copying, and cost next
// to nothing to allocate. An array of JavaScript's own would take longer to make than to filter.

import { PAGE_BYTES } from '../../../support/wat.ts';
import { type Kernels, kernelsOn, OVERRUN_BYTES } from './kernels.ts';
import { CONSTANTS_BYTES } from './kernels/pairs.ts';

const LEAST_PAGES = 64;

interface Space {
  buffer: ArrayBuffer;
  samples: Float64Array;
  kernels: Kernels;
  /** Tables lie at the end of the memory, from `tablesAt` on. */
  tables: Map<Float64Array, number>;
  tablesAt: number;
}

let space: Space | undefined;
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
function spaceFor(bytes: number): Space {
  if (space && usedBytes + bytes + OVERRUN_BYTES <= space.tablesAt) return space;
  const initial = LEAST_PAGES + Math.ceil((2 * (usedBytes + bytes)) / PAGE_BYTES);
  const memory = new WebAssembly.Memory({ initial });
  const { buffer } = memory;
  return (space = {
    buffer,
    samples: new Float64Array(buffer),
    kernels: kernelsOn(memory),
    tables: new Map(),
    tablesAt: buffer.byteLength,
  });
}

const bytesFor = (samples: number): number => 16 * Math.ceil(samples / 2);

export function inScratch(): boolean {
  return depth > 0;
}

/**
 * Its samples are arbitrary until written, and a kernel may spoil `spareAfter` more. Outside
 * `withScratch` it is an ordinary array.
 */
export function newSignal(length: number, spareAfter = 0): Float64Array {
  if (depth === 0) return new Float64Array(length);
  const bytes = bytesFor(length + spareAfter);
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

/** As `addressOf`, for one of the few tables that never change. It is copied once, and kept. */
export function addressOfTable(table: Float64Array): number {
  const known = space?.tables.get(table);
  if (known !== undefined) return known;
  const bytes = bytesFor(table.length);
  const home = spaceFor(bytes);
  home.tablesAt -= bytes;
  home.samples.set(table, home.tablesAt / 8);
  home.tables.set(table, home.tablesAt);
  return home.tablesAt;
}
