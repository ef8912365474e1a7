// `eegforge features` on synthetic files of DEAP's layout: a tenth of its size, then all of it.

import { spawnSync } from 'node:child_process';
import { mkdtempSync, readdirSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { packagePath } from '../codegen/package-root.ts';
import { grouped } from '../host/text/format.ts';
import { DeviceError } from '../host/support/errors.ts';
import { printTable } from './support.ts';

const REPORT_USAGE =
  'data:text/javascript,process.on("exit",()=>console.log(JSON.stringify(process.resourceUsage())))';

function writeDeap(folder: string, subjects: number): number {
  const operands = [
    packagePath('bench', 'write_layout.py'),
    'deap',
    folder,
    '--subjects',
    String(subjects),
  ];
  if (!['python3', '/usr/bin/python3'].some((python) => spawnSync(python, operands).status === 0)) {
    throw new DeviceError(`Cannot write ${folder}. Install python3-scipy, and free 4 GB.`);
  }
  return readdirSync(folder, { recursive: true, encoding: 'utf8' }).reduce(
    (bytes, name) => bytes + statSync(join(folder, name)).size,
    0,
  );
}

/** Wall seconds, processor seconds and peak megabytes. */
function measureFeatures(folder: string, data: string): number[] {
  const command = [
    packagePath('dist', 'eegforge.js'),
    'features',
    data,
    '-o',
    join(folder, 'out.csv'),
  ];
  const started = performance.now();
  const { status, stdout } = spawnSync(process.execPath, ['--import', REPORT_USAGE, ...command], {
    env: { ...process.env, EEGFORGE_CACHE: join(folder, 'cache') },
    stdio: ['ignore', 'pipe', 'inherit'],
    encoding: 'utf8',
  });
  if (status !== 0) throw new DeviceError(`features failed on ${data}.`);
  const usage = JSON.parse(stdout.slice(stdout.indexOf('{'))) as NodeJS.ResourceUsage;
  const processor = (usage.userCPUTime + usage.systemCPUTime) / 1e6;
  return [(performance.now() - started) / 1000, processor, (usage.maxRSS * 1024) / 1e6];
}

export function benchScale(): void {
  const rows = [3, 32].flatMap((subjects) => {
    const folder = mkdtempSync(join(tmpdir(), 'eegforge-scale-'));
    try {
      const data = join(folder, 'deap');
      const megabytes = writeDeap(data, subjects) / 1e6;
      return ['first', 'cached'].map((run) => [
        run,
        ...[subjects, megabytes, ...measureFeatures(folder, data)].map((figure) =>
          grouped(Math.round(figure)),
        ),
      ]);
    } finally {
      rmSync(folder, { recursive: true, force: true });
    }
  });
  printTable("The 770 features of galvao-knn, from synthetic pickles of DEAP's layout", [
    ['run', 'subjects', 'MB read', 'wall s', 'CPU s', 'peak MB'],
    ...rows,
  ]);
}
