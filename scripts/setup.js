// Makes a fresh clone ready: system packages, npm packages, and the bundled command line.
// With --lint, --test or --bench it also wants the tools for those that npm does not carry.

import { spawnSync } from 'node:child_process';
import { statSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { boardNeeds, ensureSystemPackages, program, pythonModules } from './system-packages.js';

const TOOLCHAIN_TROUBLE = 3;
const EXTRA_NEEDS = {
  '--lint': ['clang-format', 'shellcheck', 'pyflakes3'].map((name) => program(name, [name])),
  '--bench': [pythonModules(['scipy', 'pywt', 'sklearn'])],
  '--test': [
    program(process.env.EEGFORGE_CHROMIUM || 'chromium', ['chromium']),
    pythonModules(['scipy', 'h5py', 'mne']),
    ...['cmake', 'make', 'g++', 'git'].map((name) => program(name, [name])),
  ],
};

/** @param {string} path */
function changedAt(path) {
  return statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;
}

/** @param {string[]} command */
function run([name, ...operands]) {
  if (spawnSync(name, operands, { stdio: ['ignore', 2, 2] }).status !== 0)
    process.exit(TOOLCHAIN_TROUBLE);
}

process.chdir(fileURLToPath(new URL('..', import.meta.url)));
const extras = Object.entries(EXTRA_NEEDS).flatMap(([flag, needs]) =>
  process.argv.includes(flag) ? needs : [],
);
// RISC-V's compiler takes 1.4 GB. The Arm compiler of these serves the other chips as well.
const boards = process.argv.includes('--all-boards') ? undefined : ['mps2-an386', 'native'];
if (!(await ensureSystemPackages([...boardNeeds(boards), ...extras]))) {
  console.error('Install them, then run this again.');
  process.exit(TOOLCHAIN_TROUBLE);
}
if (changedAt('node_modules/.package-lock.json') < changedAt('package-lock.json')) {
  const npm = process.env.npm_execpath ? [process.execPath, process.env.npm_execpath] : ['npm'];
  run([...npm, 'ci', '--include=dev']);
}
run([process.execPath, 'scripts/build.js']);
