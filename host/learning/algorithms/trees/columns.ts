// The training inputs as columns of bytes, in the WebAssembly memory of the split kernel.

import { PAGE_BYTES } from '../../../support/wat.ts';
import { inputByte, type TrainingSet, classCountsOf } from '../../learner.ts';
import { fixedBytes, RECORD_BYTES, type SplitKernel, splitKernelOn } from './split-kernel.ts';

export type Table = Pick<TrainingSet, 'inputs' | 'rowCount' | 'features' | 'targets'>;

export interface Columns {
  /** For each input, its byte in every row. */
  bytes: Uint8Array[];
  search: SplitKernel;
  memory: DataView;
  /** The address of space for the records of one node, which may hold every row. */
  recordsAt: number;
}

/** Rows are transposed in blocks of this many, so that source and target stay in the CPU cache. */
const BLOCK_ROWS = 64;

export function byteColumns({ inputs, rowCount, features, targets }: Table): Columns {
  const width = features.length;
  const recordsAt = fixedBytes(Math.max(1, ...classCountsOf(targets)));
  const columnsAt = recordsAt + rowCount * RECORD_BYTES;
  const initial = Math.ceil((columnsAt + rowCount * width) / PAGE_BYTES);
  const memory = new WebAssembly.Memory({ initial });
  const bytes = features.map(
    (_, input) => new Uint8Array(memory.buffer, columnsAt + input * rowCount, rowCount),
  );
  for (let first = 0; first < rowCount; first += BLOCK_ROWS) {
    const end = Math.min(first + BLOCK_ROWS, rowCount);
    for (let input = 0; input < width; input++) {
      const column = bytes[input];
      for (let row = first; row < end; row++) column[row] = inputByte(inputs[row * width + input]);
    }
  }
  const { search } = splitKernelOn(memory);
  return { bytes, search, memory: new DataView(memory.buffer), recordsAt };
}
