// Bundles the command line into dist/, and the demo and the benchmarks into build/.

import { chmodSync, rmSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));
const TARGETS = {
  dist: { eegforge: 'host/cli/main.ts' },
  build: { demo: 'scripts/demo.ts', bench: 'bench/main.ts' },
};

for (const [outdir, entryPoints] of Object.entries(TARGETS)) {
  rmSync(outdir, { recursive: true, force: true });
  await build({
    entryPoints,
    outdir,
    bundle: true,
    // Each command becomes a chunk of its own, loaded when it runs.
    splitting: true,
    format: 'esm',
    platform: 'node',
    target: 'node20',
    packages: 'external',
    logLevel: 'warning',
  });
}
chmodSync('dist/eegforge.js', 0o755);
