// Times the same computation in eegforge and in Python.

import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { packagePath } from '../codegen/package-root.ts';
import { threadCount } from '../host/support/threads/workers.ts';
import { DeviceError } from '../host/support/errors.ts';
import { cpuSeconds } from './support.ts';

/** In seconds. */
export interface Cost {
  wall: number;
  processor: number;
}

export interface Contest {
  work: string;
  ours: Cost;
  theirs: Cost;
  /** How well the results agree. */
  check: string;
}

export function timed<Result>(work: () => Result): Cost & { result: Result } {
  const [wall, processor] = [performance.now(), cpuSeconds()];
  const result = work();
  return { wall: (performance.now() - wall) / 1000, processor: cpuSeconds() - processor, result };
}

export function scaled({ wall, processor }: Cost, factor: number): Cost {
  return { wall: wall * factor, processor: processor * factor };
}

/** Results that differ by more than `tolerance` of their size make the benchmark fail. */
export function agreement(ours: number[], theirs: number[], tolerance: number): string {
  const worst = theirs.reduce(
    (most, value, at) => Math.max(most, Math.abs(ours[at] - value) / Math.max(Math.abs(value), 1)),
    ours.length === theirs.length ? 0 : Infinity,
  );
  if (!(worst <= tolerance)) process.exitCode = 1;
  return `${worst <= tolerance ? 'agree' : 'DIFFER'}: ${worst.toExponential(0)} at worst`;
}

/** Runs peers.py with as many threads as we have. */
export function askPython(
  job: object,
  arrays: Record<string, NodeJS.ArrayBufferView>,
): Cost & { values: number[] } {
  const python = ['python3', '/usr/bin/python3'].find(
    (name) => spawnSync(name, ['-c', 'import pywt, scipy, sklearn']).status === 0,
  );
  if (!python) throw new DeviceError('Install python3-scipy, python3-pywt and python3-sklearn.');
  const folder = mkdtempSync(join(tmpdir(), 'eegforge-peers-'));
  try {
    const threads = threadCount();
    writeFileSync(join(folder, 'job.json'), JSON.stringify({ ...job, threads }));
    for (const [name, array] of Object.entries(arrays)) writeFileSync(join(folder, name), array);
    const { status, stdout } = spawnSync(python, [packagePath('bench', 'peers.py'), folder], {
      // The allocator's settings let NumPy reuse its temporary arrays without page faults.
      env: {
        ...process.env,
        OMP_NUM_THREADS: String(threads),
        MALLOC_MMAP_THRESHOLD_: String(2 ** 25),
        MALLOC_TRIM_THRESHOLD_: String(2 ** 30),
      },
      stdio: ['ignore', 'pipe', 'inherit'],
      encoding: 'utf8',
      maxBuffer: 2 ** 26,
    });
    if (status !== 0) throw new DeviceError('bench/peers.py failed.');
    return JSON.parse(stdout) as Cost & { values: number[] };
  } finally {
    rmSync(folder, { recursive: true });
  }
}
