// On a board the tables lie in flash, where no sanitizer sees their end. Here it does.
import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { packagePath } from '../../../codegen/package-root.ts';
import { run } from '../../../host/support/run-program.ts';
import { pack } from '../../../host/support/bytes.ts';
import { scratchFolder } from '../../helpers/scratch.ts';
import { sampleCalls, TABLES } from './calls.ts';
import { D, MEMORY_BYTES } from './harness.ts';

const [CALLS, ROUNDS] = [100, 100];
const program = join(scratchFolder(), 'bounds');
const folder = packagePath('firmware', 'kernels');
const padded = (words, length) => Array.from({ length }, (_, at) => words[at] >>> 0);

test('no kernel leaves the memory or the tables, whatever its arguments and their contents', async () => {
  const units = readdirSync(folder).filter((name) => name.endsWith('.c'));
  const sources = [
    packagePath('test/firmware/kernels/bounds.c'),
    ...units.map((name) => join(folder, name)),
  ];
  const sanitizers = ['-fsanitize=address,undefined', '-fno-sanitize-recover=all'];
  const flags = ['-std=c11', '-g1', ...sanitizers, '-iquote', packagePath('firmware')];
  await run('cc', [...flags, ...sources, '-o', program]);

  const table = readFileSync(join(folder, 'calls.h'), 'utf8');
  const names = [...table.matchAll(/X\("(\w+)"/g)].map(([, name]) => name);
  const calls = names.flatMap((name, kernel) =>
    sampleCalls(name, CALLS).map(({ operands, settings }) =>
      pack([
        kernel,
        operands.length,
        settings.length,
        ...padded(settings, 12),
        ...padded(operands, 16),
      ]),
    ),
  );
  const input = Buffer.concat([pack([TABLES.length], TABLES), pack([MEMORY_BYTES, D]), ...calls]);
  const { status, stdout, stderr } = spawnSync(program, [ROUNDS], { input, encoding: 'utf8' });
  expect([stderr, status]).toEqual(['', 0]);

  const rows = stdout
    .trim()
    .split('\n')
    .map((line) => line.split(' '));
  expect(rows.map(([name]) => name)).toEqual(names);
  expect(rows.filter(([, done]) => done < (CALLS * ROUNDS) / 20)).toEqual([]);
  expect(rows.filter(([, , refused]) => refused > 0).length).toBeGreaterThan(names.length - 5);
});
