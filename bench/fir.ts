// The FIR kernels on their own, in a module that does nothing but call them.

import { compile } from '../codegen/compile.ts';
import { KERNEL_VERSION } from '../codegen/kernel-version.ts';
import type { Board } from '../host/device/boards/board.ts';
import { encodeImage } from '../host/device/bundles/image.ts';
import { openEmulator, using } from '../host/tasks/steps/board.ts';
import { terminal } from '../host/entry/cli/output/terminal.ts';
import { measureCosts } from '../host/tasks/costs/breakdown.ts';

/** The sizes of a band filter in `galvao-knn`. */
const [TAPS, OUTPUTS] = [65, 512];

// No branch of either kernel depends on its data, short of saturation, so zeros will do.
const SOURCE = `
import { fir, fir32 } from './imports/kernels';
const FRAME = memory.data(8, 8);
const TAPS = memory.data(${4 * TAPS}, 8);
const SAMPLES = memory.data(${4 * (OUTPUTS + TAPS)}, 8);
const SUMS = memory.data(${4 * OUTPUTS}, 8);
export function inputAddress(): usize { return FRAME; }
export function outputAddress(): usize { return FRAME; }
export function reset(flags: i32): void {}
export function step(): i32 {
  fir(SUMS, SAMPLES, ${OUTPUTS}, 1, TAPS, ${TAPS});
  fir32(SUMS, SAMPLES, ${OUTPUTS}, TAPS, ${TAPS});
  return 1;
}`;

/** Each FIR kernel's cost for one multiply-add, by the kernel's name. */
export async function measureFir(board: Board): Promise<Record<string, number>> {
  const { wasm } = await compile('filters.ts', new Map([['filters.ts', SOURCE]]));
  const image = encodeImage({
    board: board.name,
    kernelVersion: KERNEL_VERSION,
    sampleRate: 1,
    microvoltsPerCount: 1,
    channels: ['unused'],
    blockFrames: 1,
    memoryBytes: 8192,
    outputWords: 1,
    predictionWords: 1,
    module: wasm,
    tables: new Uint8Array(8),
    description: new Uint8Array(8),
  });
  const { kernels } = await using(
    openEmulator(board, { reporter: terminal }),
    async ({ device }) => {
      await device.flash(image, 'the filters');
      return measureCosts(device, [{ name: 'zeros', counts: [new Int32Array(4)] }], terminal);
    },
  );
  return Object.fromEntries(kernels.map(({ name, cost }) => [name, cost / (TAPS * OUTPUTS)]));
}
