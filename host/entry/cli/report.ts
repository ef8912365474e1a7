// The --report of evaluate and run.

import { howEmulated, howRunAt } from '../../device/boards/running-emulators.ts';
import type { Experiment } from '../../learning/experiments/experiment.ts';
import { type Deployment, measureStages } from '../../tasks/reporting/analysis/stages.ts';
import { renderReport } from '../../tasks/reporting/render.ts';
import {
  completeReport,
  type Findings,
  type Measured,
} from '../../tasks/reporting/analysis/report.ts';
import { writeFileAtomically } from '../../support/files.ts';
import type { Verification } from '../../tasks/verification/verify.ts';
import { terminal } from './terminal.ts';

/** `run` uses it unless told otherwise, and so `evaluate` reports the bounds for it. */
export const DEFAULT_BOARD = 'mps2-an386';

/** `port` is the user's. What is behind it may be hardware, which the page never claims. */
export async function measureDeployment(
  experiment: Experiment,
  deployment: Deployment,
  verification: Verification,
  port: string | undefined,
): Promise<Measured> {
  const { device, board } = deployment;
  const status = await device.status();
  const how = port === undefined ? howEmulated(board) : ((await howRunAt(port)) ?? `at ${port}`);
  const stages = device.info.costUnit && (await measureStages(experiment, deployment, terminal));
  return { verification, status, how, stages };
}

export async function writeReport(path: string, findings: Findings): Promise<void> {
  const report = await completeReport(findings);
  terminal.progress('Report: drawing');
  await writeFileAtomically(path, renderReport(report));
  terminal.note(`Wrote the report to ${path}.`);
}
