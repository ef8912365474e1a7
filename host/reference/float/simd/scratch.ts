// A stack allocator for temporary signals, inside the SIMD kernels' memory. It spares a copy, and
// allocating an ordinary Float64Array would take longer than filtering it.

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

/** Frees the signals that `work` allocates, so it must return only numbers or copies. */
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

/** Growing a memory would detach its arrays, so a larger one is made and the old one left alone. */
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
 * An uninitialised signal, with `spareAfter` samples behind it for a kernel to overwrite. Outside
 * `withScratch` it is an ordinary array.
 */
export function newSignal(length: number, spareAfter = 0): Float64Array {
  if (depth === 0) return new Float64Array(length);
  const bytes = bytesFor(length + spareAfter);
  const signal = new Float64Array(spaceFor(bytes).buffer, usedBytes, length);
  usedBytes += bytes;
  return signal;
}

/** The kernels, after reserving room for `samples` more, so that no address moves during a call. */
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
