// Runs the main job on the dataset that is given, or else on synthetic EEG. Options go to `run`.

import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { packagePath } from '../codegen/package-root.ts';
import { writeSyntheticDataset } from '../host/data/synthetic/dataset.ts';

const operands = process.argv.slice(2);
if (operands.length === 0 || operands[0].startsWith('-')) {
  const folder = mkdtempSync(join(tmpdir(), 'eegforge-synthetic-'));
  process.on('exit', () => rmSync(folder, { recursive: true, force: true }));
  console.error('No dataset was given, so this demo makes synthetic EEG.');
  await writeSyntheticDataset(folder);
  operands.unshift(folder);
}

// npm runs scripts in the package's folder, but the user's paths start from where they stand.
const job = spawn(process.execPath, [packagePath('dist', 'eegforge.js'), 'run', ...operands], {
  stdio: 'inherit',
  cwd: process.env.INIT_CWD,
});
for (const signal of ['SIGINT', 'SIGTERM'] as const) process.on(signal, () => job.kill(signal));
const [status] = (await once(job, 'exit')) as [number | null];
process.exitCode = status ?? 130;
