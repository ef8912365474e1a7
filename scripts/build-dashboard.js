// Bundles the dashboard's page into dist/dashboard/, from where `monitor --web` serves it.

import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

await build({
  absWorkingDir: fileURLToPath(new URL('..', import.meta.url)),
  entryPoints: ['index.html', 'icon.svg', 'style.css', 'main.ts'].map(
    (name) => `host/tasks/monitoring/browser/${name}`,
  ),
  outdir: 'dist/dashboard',
  loader: { '.html': 'copy', '.svg': 'copy' },
  bundle: true,
  format: 'esm',
  target: 'es2022',
  logLevel: 'warning',
});
