// AssemblyScript depends on the package `binaryen`, which carries its optimiser nine times over, in
// 94 MB. The one copy that is used goes into dist/, so neither package is installed for users.

import { readFileSync, writeFileSync } from 'node:fs';
import { build } from 'esbuild';

const NOTICES = [
  'assemblyscript/LICENSE',
  'assemblyscript/NOTICE',
  'binaryen/LICENSE',
  'long/LICENSE',
];

export async function bundleCompiler() {
  await build({
    entryPoints: { compiler: 'assemblyscript/asc' },
    outdir: 'dist',
    bundle: true,
    minifyWhitespace: true,
    charset: 'utf8',
    format: 'esm',
    platform: 'node',
    target: 'node20',
    logLevel: 'error',
  });
  const notices = NOTICES.map(
    (name) => `== ${name}\n\n${readFileSync(`node_modules/${name}`, 'utf8')}`,
  );
  writeFileSync('dist/compiler-LICENSE.txt', notices.join('\n'));
}

/** Points every bundle in dist/ at that copy. @type {import('esbuild').Plugin} */
export const useBundledCompiler = {
  name: 'bundled compiler',
  setup(bundler) {
    bundler.onResolve({ filter: /^assemblyscript\/asc$/ }, () => ({
      path: './compiler.js',
      external: true,
    }));
  },
};
