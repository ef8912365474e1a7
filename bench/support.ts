import { existsSync } from 'node:fs';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { packagePath } from '../codegen/package-root.ts';
import { findBoard } from '../host/device/boards/board.ts';
import { buildPlan } from '../host/device/bundles/build.ts';
import type { Flavour } from '../codegen/generate/sources.ts';
import type { Plan } from '../codegen/plan/plan.ts';
import { table } from '../host/support/text/format.ts';
import { withEmulatedDevice } from '../host/entry/cli/sessions.ts';
import { terminal } from '../host/entry/cli/terminal.ts';
import type { Dataset } from '../host/data/datasets/dataset.ts';
import { openDataset } from '../host/data/open-dataset.ts';
import { writeSyntheticDataset } from '../host/data/synthetic/dataset.ts';
import type { Provenance } from '../host/learning/models/provenance.ts';
import type { TestSignals } from '../host/tasks/verification/test-signals.ts';
import { type Verification, verifyBoard } from '../host/tasks/verification/verify.ts';

export const OPTIONS = { seed: 1, reporter: terminal };

/** Of this process. Unlike the clock, it hardly depends on what else the machine is doing. */
export function cpuSeconds(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1e6;
}

export function printTable(title: string, rows: (string | number)[][]): void {
  terminal.print(['', title, ...table(rows)].join('\n'));
}

/** A public dataset kept beside the checkout, or synthetic EEG where it is absent. */
export async function withDataset(
  name: string,
  use: (dataset: Dataset, title: string) => Promise<void>,
): Promise<void> {
  const path = packagePath('..', 'shared', 'data', name);
  if (existsSync(path)) return use(await openDataset(path), name.toUpperCase());
  terminal.warn(`${path} is absent, so these figures are of synthetic EEG.`);
  const folder = await mkdtemp(join(tmpdir(), 'eegforge-synthetic-'));
  try {
    await writeSyntheticDataset(folder);
    await use(await openDataset(folder), 'synthetic EEG');
  } finally {
    await rm(folder, { recursive: true });
  }
}

/** A mismatch makes the whole run fail. */
export async function verifyOn(
  board: string,
  flavour: Flavour,
  plan: Plan,
  provenance: Provenance,
  testSignals: TestSignals,
): Promise<Verification> {
  const { bundle } = await buildPlan(plan, provenance, findBoard(board), flavour);
  const verification = await withEmulatedDevice(findBoard(board), async (device) => {
    await device.flash(bundle.image, plan.recipe);
    return verifyBoard(device, bundle, testSignals, {
      source: plan.recipe,
      mayWrite: flavour === 'accelerated',
      reporter: terminal,
    });
  });
  if (verification.mismatches > 0) process.exitCode = 1;
  return verification;
}
