// Bundles the dashboard's pages into dist/dashboard/, from where --web serves them.

import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

const PAGES = ['monitor', 'check', 'record'].flatMap((page) => [`${page}.html`, `${page}.ts`]);

await build({
  absWorkingDir: fileURLToPath(new URL('..', import.meta.url)),
  entryPoints: [...PAGES, 'icon.svg', 'style.css'].map(
    (name) => `host/tasks/monitoring/browser/${name}`,
  ),
  outdir: 'dist/dashboard',
  loader: { '.html': 'copy', '.svg': 'copy' },
  bundle: true,
  format: 'esm',
  target: 'es2022',
  logLevel: 'warning',
});
