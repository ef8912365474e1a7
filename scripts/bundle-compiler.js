// AssemblyScript depends on the package `binaryen`, which carries its optimiser nine times over, in
// 94 MB. The one copy that is used goes into dist/, so neither package is installed for users.

import { copyFileSync, existsSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { build } from 'esbuild';
import { hashOf } from './hash.js';

const NOTICES = [
  'assemblyscript/LICENSE',
  'assemblyscript/NOTICE',
  'binaryen/LICENSE',
  'long/LICENSE',
];

/** What the bundled compiler depends on. A package's package.json stands for its version. */
export const COMPILER_INPUTS = [
  'scripts/bundle-compiler.js',
  ...['assemblyscript', 'binaryen', 'long', 'esbuild'].map(
    (name) => `node_modules/${name}/package.json`,
  ),
];

/** Writes dist/compiler.js. It seldom changes and is slow to bundle, so it is cached. */
export async function bundleCompiler() {
  const cached = `node_modules/.cache/eegforge/compiler-${hashOf(COMPILER_INPUTS)}.js`;
  if (!existsSync(cached)) {
    const unfinished = `${cached}.${process.pid}`;
    await build({
      entryPoints: ['assemblyscript/asc'],
      outfile: unfinished,
      bundle: true,
      minifyWhitespace: true,
      charset: 'utf8',
      format: 'esm',
      platform: 'node',
      target: 'node20',
      logLevel: 'error',
    });
    renameSync(unfinished, cached);
  }
  copyFileSync(cached, 'dist/compiler.js');
  const notices = NOTICES.map(
    (name) => `== ${name}\n\n${readFileSync(`node_modules/${name}`, 'utf8')}`,
  );
  writeFileSync('dist/compiler-LICENSE.txt', notices.join('\n'));
}

/** Makes every bundle in dist/ import dist/compiler.js. @type {import('esbuild').Plugin} */
export const useBundledCompiler = {
  name: 'bundled compiler',
  setup(bundler) {
    bundler.onResolve({ filter: /^assemblyscript\/asc$/ }, () => ({
      path: './compiler.js',
      external: true,
    }));
  },
};
