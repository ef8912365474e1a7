// Bundles what the package ships into dist/, and the project's own programs into build/.
// It does nothing if no input has changed since the last build, so it is cheap to run often.

import { chmodSync, existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { bundleCompiler, COMPILER_INPUTS, useBundledCompiler } from './bundle-compiler.js';
import { hashOf } from './hash.js';

const TARGETS = {
  dist: {
    eegforge: 'host/entry/cli/main.ts',
    library: 'host/entry/library.ts',
    worker: 'host/entry/worker.ts',
    rp2040: 'host/entry/rp2040.ts',
  },
  build: {
    demo: 'scripts/demo.ts',
    bench: 'bench/main.ts',
    prebuild: 'scripts/prebuild.ts',
    screenshot: 'scripts/screenshot.ts',
  },
};

const SOURCES = ['host', 'codegen'];
const INPUTS = [
  ...SOURCES,
  ...COMPILER_INPUTS,
  'bench',
  'scripts',
  'package.json',
  'package-lock.json',
  'tsconfig.json',
];
/** Holds the inputs' hash. It is removed first and written last, so a failed build leaves none. */
const STAMP = 'build/inputs.sha256';

/** @param {string} inputHash */
function isUpToDate(inputHash) {
  return existsSync('dist') && existsSync(STAMP) && readFileSync(STAMP, 'utf8') === inputHash;
}

async function buildAll() {
  for (const folder of ['build', 'dist']) rmSync(folder, { recursive: true, force: true });
  // The feature cache's keys include this hash, so that changed code computes its features afresh.
  const define = { SOURCE_HASH: JSON.stringify(hashOf(SOURCES)) };
  for (const [outdir, entryPoints] of Object.entries(TARGETS)) {
    await build({
      entryPoints,
      outdir,
      bundle: true,
      define,
      // Each command becomes a chunk of its own, loaded when it runs.
      splitting: true,
      format: 'esm',
      platform: 'node',
      target: 'node20',
      packages: 'external',
      plugins: outdir === 'dist' ? [useBundledCompiler] : [],
      logLevel: 'warning',
    });
  }
  chmodSync('dist/eegforge.js', 0o755);
  await bundleCompiler();
  await import('./build-dashboard.js');
}

process.chdir(fileURLToPath(new URL('..', import.meta.url)));
const inputHash = hashOf(INPUTS);
if (!isUpToDate(inputHash)) {
  await buildAll();
  writeFileSync(STAMP, inputHash);
}
