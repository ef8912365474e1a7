// Runs the main job on the dataset that is given, or else on synthetic EEG. Options go to `run`.
// With `--write-data FOLDER` it only writes that synthetic dataset, to try other commands on.

import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { packagePath } from '../codegen/package-root.ts';
import { writeSyntheticDataset } from '../host/data/synthetic/dataset.ts';

const operands = process.argv.slice(2);
if (operands[0] === '--write-data') {
  const folder = resolve(process.env.INIT_CWD ?? '.', operands[1] ?? 'data');
  if (existsSync(folder)) {
    console.error(`error: ${folder} exists. Name a new folder.`);
    process.exit(2);
  }
  await writeSyntheticDataset(folder);
  console.error(`Wrote a dataset of synthetic EEG to ${folder}.`);
  process.exit();
}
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
