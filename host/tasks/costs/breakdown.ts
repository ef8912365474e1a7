// The cost breakdown that `eegforge profile` prints: computation, share of the core, and RAM.

import type { Bundle } from '../../device/bundles/bundle.ts';
import type { Device } from '../../device/connection/device.ts';
import { CheckError } from '../../support/errors.ts';
import type { Reporter } from '../../support/reporter.ts';
import type { TestSignals } from '../verification/test-signals.ts';
import { checkStoredImage } from '../verification/stored-image.ts';
import { requireBoard } from '../verification/verify.ts';
import { type Costs, measureCosts } from './costs.ts';

export interface CostBreakdown extends Costs {
  board: string;
  /** The mean cost of one second of signal. */
  perSecond: number;
  /** The core's load at that clock. It is a lower bound if instructions were counted. */
  core?: { clockHz: number; meanShare: number; maxShare: number };
  /** The sum of the next three. The arena and the stack are peaks. */
  ramBytes: number;
  staticBytes: number;
  arenaBytes: number;
  stackBytes: number;
}

interface CostBreakdownOptions {
  /** Names the bundle in messages. */
  source: string;
  clockHz?: number;
  reporter: Reporter;
}

/** Measures a board that already holds the bundle, and writes nothing to it. */
export async function measureCostBreakdown(
  device: Device,
  bundle: Bundle,
  testSignals: TestSignals,
  { source, clockHz, reporter }: CostBreakdownOptions,
): Promise<CostBreakdown> {
  requireBoard(bundle, source, device.info.board);
  const fault = await checkStoredImage(device, bundle, source);
  if (fault) {
    throw new CheckError(
      `The model on ${device.port} differs from ${source} at ${fault.place}. Flash it again.`,
    );
  }
  const costs = await measureCosts(device, testSignals, reporter);
  const { ramBytes, staticBytes, arenaBytes, stackBytes } = await device.status();
  const windowsPerSecond = bundle.plan.sampleRate / bundle.plan.hopSamples;
  const { mean, max } = costs.perWindow;
  const core = clockHz && {
    clockHz,
    meanShare: (mean * windowsPerSecond) / clockHz,
    maxShare: (max * windowsPerSecond) / clockHz,
  };
  return {
    board: bundle.board,
    ...costs,
    perSecond: Math.round(mean * windowsPerSecond),
    ...(core && { core }),
    ramBytes,
    staticBytes,
    arenaBytes,
    stackBytes,
  };
}
