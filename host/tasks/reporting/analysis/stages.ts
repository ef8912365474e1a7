// Measures the cost of each stage for a report, on a board that holds the bundle.

import type { Board } from '../../../device/boards/board.ts';
import type { Bundle } from '../../../device/bundles/bundle.ts';
import type { Device } from '../../../device/connection/device.ts';
import type { Experiment } from '../../../learning/experiments/experiment.ts';
import { type Costs, measureCosts } from '../../costs/breakdown.ts';
import { type Reporter, silentReporter } from '../../../support/reporter.ts';
import { prepareTestSignals } from '../../verification/test-signals.ts';

export type StageCosts = Pick<Costs, 'windows' | 'stages'>;

/** A board that holds a bundle. */
export interface Deployment {
  device: Device;
  board: Board;
  bundle: Bundle;
}

const STREAMED_WINDOWS = 3;

export async function measureStages(
  { examples }: Experiment,
  { device, bundle }: Deployment,
  reporter: Reporter,
): Promise<StageCosts> {
  const { trial } = examples.reduce((a, b) => (b.windowsInTrial > a.windowsInTrial ? b : a));
  const reading = { limit: STREAMED_WINDOWS, reporter: silentReporter };
  const testSignals = await prepareTestSignals(bundle.plan, [trial], reading);
  return measureCosts(device, testSignals, reporter);
}
