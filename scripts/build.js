// Bundles what the package ships into dist/, and the project's own programs into build/.

import { createHash } from 'node:crypto';
import { chmodSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { bundleCompiler, useBundledCompiler } from './bundle-compiler.js';
import { writeDeclarations } from './declarations.js';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));
const LIBRARY = 'host/entry/library/index.ts';
const TARGETS = {
  dist: {
    eegforge: 'host/entry/cli/main.ts',
    library: LIBRARY,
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

// Cached features must not outlive the code that computed them.
const hash = createHash('sha256');
for (const folder of ['host', 'codegen']) {
  for (const name of readdirSync(folder, { recursive: true }).map(String).sort()) {
    if (name.endsWith('.ts')) hash.update(readFileSync(join(folder, name)));
  }
}
const define = { SOURCE_HASH: JSON.stringify(hash.digest('hex')) };

for (const [outdir, entryPoints] of Object.entries(TARGETS)) {
  rmSync(outdir, { recursive: true, force: true });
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
writeDeclarations(LIBRARY);
