// Whole commands, each in a process of its own: time and peak memory.

import { spawnSync } from 'node:child_process';
import { mkdtempSync, readdirSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { packagePath } from '../codegen/package-root.ts';
import { grouped } from '../host/support/text/format.ts';
import { DeviceError } from '../host/support/errors.ts';
import type { Dataset } from '../host/data/datasets/dataset.ts';
import { threadCount } from '../host/support/threads/workers.ts';
import { printTable } from './support.ts';

const REPORT_USAGE = pathToFileURL(packagePath('bench', 'report-usage.js')).href;

function writeDeap(folder: string, trials: number): number {
  const operands = [
    packagePath('bench', 'write_layout.py'),
    'deap',
    folder,
    '--trials',
    String(trials),
  ];
  if (!['python3', '/usr/bin/python3'].some((python) => spawnSync(python, operands).status === 0)) {
    throw new DeviceError(`Cannot write ${folder}. Install python3-scipy, and free 4 GB.`);
  }
  return readdirSync(folder, { recursive: true, encoding: 'utf8' }).reduce(
    (bytes, name) => bytes + statSync(join(folder, name)).size,
    0,
  );
}

/** Wall seconds, processor seconds and peak megabytes, with a cache in `folder`. */
function measure(folder: string, operands: string[]): number[] {
  const command = ['--import', REPORT_USAGE, packagePath('dist', 'eegforge.js'), ...operands];
  const started = performance.now();
  const { status, stdout } = spawnSync(process.execPath, command, {
    env: { ...process.env, EEGFORGE_CACHE: join(folder, 'cache') },
    stdio: ['ignore', 'pipe', 'inherit'],
    encoding: 'utf8',
  });
  if (status !== 0) throw new DeviceError(`eegforge ${operands.join(' ')} failed.`);
  const usage = JSON.parse(stdout.slice(stdout.lastIndexOf('{'))) as Record<
    'seconds' | 'bytes',
    number
  >;
  return [(performance.now() - started) / 1000, usage.seconds, usage.bytes / 1e6];
}

function inScratch<Result>(work: (folder: string) => Result): Result {
  const folder = mkdtempSync(join(tmpdir(), 'eegforge-scale-'));
  try {
    return work(folder);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/** On synthetic files of DEAP's layout, whose 32 subjects have 40 trials each at full size. */
export function benchScale(trialsEach = [4, 40]): void {
  const rows = trialsEach.flatMap((trials) =>
    inScratch((folder) => {
      const data = join(folder, 'deap');
      const megabytes = writeDeap(data, trials) / 1e6;
      const runs = {
        'evaluate, ten folds, from files': ['evaluate', data, '--split', 'shuffled'],
        'evaluate, 32 subjects, features cached': ['evaluate', data, '--split', 'subject'],
        'features to CSV, cached': ['features', data, '-o', join(folder, 'out.csv')],
      };
      return Object.entries(runs).map(([run, operands]) => [
        run,
        ...[32 * trials, megabytes, ...measure(folder, operands)].map((figure) =>
          grouped(Math.round(figure)),
        ),
      ]);
    }),
  );
  printTable(`galvao-knn on synthetic pickles of DEAP's layout; ${threadCount()} threads`, [
    ['run', 'trials', 'MB of files', 'wall s', 'CPU s', 'peak MB'],
    ...rows,
  ]);
}

export function benchBuild({ path }: Dataset, title: string): void {
  const rows = inScratch((folder) => {
    const [model, bundle] = [join(folder, 'model'), join(folder, 'bundle')];
    measure(folder, ['train', path, '-o', model]);
    return Object.entries({ accelerated: [], portable: ['--portable'] }).map(([flavour, flags]) => {
      const operands = ['build', model, '--board', 'mps2-an386', ...flags, '-o', bundle];
      const runs = [1, 2, 3].map(() => measure(folder, operands)).sort(([a], [b]) => a - b);
      return [flavour, ...runs[1].map((figure) => figure.toFixed(1))];
    });
  });
  printTable(`build of galvao-knn trained on ${title}: the median of three runs`, [
    ['module', 'wall s', 'CPU s', 'peak MB'],
    ...rows,
  ]);
}
