// Vitest's global setup. The command line, worker threads and the RP2040 emulator run from dist/,
// so it is brought up to date before every run of the tests, in watch mode too.

import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';

/** Returns whether the build succeeded. A new process sees edits to the build scripts too. */
function build() {
  const script = fileURLToPath(new URL('build.js', import.meta.url));
  return spawnSync(process.execPath, [script], { stdio: ['ignore', 2, 2] }).status === 0;
}

/** @param {import('vitest/node').TestProject} project */
export default function setup(project) {
  if (!build()) throw new Error('The build failed, for the reason above, so no test was run.');
  // Watch mode outlives a failed build. The old dist/ is gone by then, so no test can pass on it.
  project.onTestsRerun(() => void build());
}
