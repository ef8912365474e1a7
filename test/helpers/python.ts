import { execFileSync, spawnSync } from 'node:child_process';
import { delimiter, join } from 'node:path';

let interpreter: string | undefined;

/** The first `python3` on the path may be a version manager's, which lacks the system's packages. */
function findInterpreter() {
  const candidates = (process.env.PATH ?? '')
    .split(delimiter)
    .map((folder) => join(folder, 'python3'));
  const found = candidates.find(
    (name) => spawnSync(name, ['-c', 'import scipy, h5py']).status === 0,
  );
  if (!found) throw new Error('These tests need Python 3 with SciPy and h5py. Run "npm test".');
  return found;
}

/** Runs Python with NumPy, SciPy and h5py, and gives what it prints. */
export function python(...operands: string[]) {
  interpreter ??= findInterpreter();
  return execFileSync(interpreter, ['-B', ...operands], { encoding: 'utf8', maxBuffer: 1 << 26 });
}
