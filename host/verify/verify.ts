import { type Bundle, modelBytes } from '../bundles/bundle.ts';
import type { Device } from '../device/device.ts';
import { InputError } from '../support/errors.ts';
import type { Reporter } from '../support/reporter.ts';
import { compare, type Comparison } from './compare.ts';
import type { Stimuli } from './stimuli.ts';
import { checkStorage, type StorageFault } from './storage.ts';

export interface Verification extends Comparison {
  board: string;
  featureCount: number;
  modelBytes: number;
  /** Measured by the board: static data, the interpreter's arena and the deepest stack. */
  ramBytes: number;
  firmwareBytes: number;
  /** Its bytes count among the mismatches. */
  storageFault?: StorageFault;
}

export function requireBoard(bundle: Bundle, source: string, board: string): void {
  if (bundle.board === board) return;
  throw new InputError(
    `${source} was built for ${bundle.board}, and this board is ${board}. Build it again with --board ${board}.`,
  );
}

/** Checks a board that already holds the bundle. `source` names the bundle in messages. */
export async function verifyBoard(
  device: Device,
  bundle: Bundle,
  stimuli: Stimuli,
  { source, reporter }: { source: string; reporter: Reporter },
): Promise<Verification> {
  requireBoard(bundle, source, device.info.board);
  const storageFault = await checkStorage(device, bundle, source);
  const comparison = await compare(bundle.plan, device, stimuli, {
    reporter,
    totalWindows: stimuli.windows,
  });
  const { ramBytes, firmwareBytes } = await device.status();
  return {
    board: bundle.board,
    ...comparison,
    mismatches: comparison.mismatches + (storageFault?.bytes ?? 0),
    storageFault,
    featureCount: bundle.plan.features.length,
    modelBytes: modelBytes(bundle),
    ramBytes,
    firmwareBytes,
  };
}
