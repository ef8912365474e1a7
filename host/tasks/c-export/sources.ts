// Gathers the library's C from embed/, firmware/ and wasm3. Arduino passes no flags and searches
// only src/, so settings become first lines, and every include becomes a relative path.

import { readdir, readFile, stat } from 'node:fs/promises';
import { basename, join, posix, sep } from 'node:path';
import { packagePath } from '../../../codegen/package-root.ts';
import { WASM3, fetchLibrary } from '../../device/firmware/libraries.ts';
import type { Reporter } from '../../support/reporter.ts';

/** Text by path, with forward slashes. */
export type Files = Map<string, string>;

const OWN = 'src/library';
const RUNTIME = 'src/runtime';
const KERNELS = `${RUNTIME}/kernels`;
const INTERPRETER = 'src/wasm3';
const INCLUDE = /^#include ["<](.+)[">]/gm;

async function readTree(root: string, prefix: string): Promise<Files> {
  const files: Files = new Map();
  for (const name of await readdir(root, { recursive: true })) {
    const path = join(root, name);
    if (!/^\w[\w.-]*$/.test(basename(name)) || !(await stat(path)).isFile()) continue;
    files.set(posix.join(prefix, ...name.split(sep)), await readFile(path, 'utf8'));
  }
  return files;
}

function include(from: string, header: string): string {
  return `#include "${posix.relative(posix.dirname(from), header)}"`;
}

/** A header's source file, from embed/ if that has one of its name. Kernels come all together. */
function implementationOf(header: string, available: Files): string[] {
  const folder = posix.dirname(header);
  if (folder === KERNELS)
    return [...available.keys()].filter((path) => path.startsWith(`${folder}/`));
  const unit = `${posix.basename(header, '.h')}.c`;
  return [`${OWN}/${unit}`, `${folder}/${unit}`].filter((path) => available.has(path)).slice(0, 1);
}

/** embed/, and as much of firmware/ as its includes reach. */
function followIncludes(own: Files, available: Files): Files {
  const files: Files = new Map(own);
  // A Map's iterator also visits what is added on the way.
  for (const [path, text] of files) {
    if (!path.startsWith('src/')) continue;
    const linked = text.replace(INCLUDE, (line, name: string) => {
      const header = [posix.dirname(path), RUNTIME, INTERPRETER]
        .map((folder) => posix.join(folder, name))
        .find((candidate) => available.has(candidate));
      if (!header) return line;
      const reached = header.startsWith(RUNTIME)
        ? [header, ...implementationOf(header, available)]
        : [];
      for (const next of reached) if (!files.has(next)) files.set(next, available.get(next) ?? '');
      return include(path, header);
    });
    const isCopiedUnit = path.startsWith(RUNTIME) && path.endsWith('.c');
    files.set(path, isCopiedUnit ? `${include(path, `${OWN}/settings.h`)}\n\n${linked}` : linked);
  }
  return files;
}

/** wasm3's warnings are not ours to fix, and a compiler keeps quiet only about included files. */
function* wrapWasm3(wasm3: Files): Generator<[string, string]> {
  for (const [path, text] of wasm3) {
    const quiet = `#pragma GCC system_header\n${text}`;
    if (path.endsWith(WASM3.notice)) yield [WASM3.notice, text];
    else if (path.endsWith('.h')) yield [path, quiet];
    else {
      const body = path.replace(/\.c$/, '.c.h');
      yield [body, quiet];
      yield [path, `${include(path, `${OWN}/interpreter_settings.h`)}\n\n${include(path, body)}\n`];
    }
  }
}

/** All of a library but its model. */
export async function gatherSources(reporter: Reporter): Promise<Files> {
  const own = await readTree(packagePath('embed'), '');
  const firmware = await readTree(packagePath('firmware'), RUNTIME);
  const wasm3 = await readTree(await fetchLibrary(WASM3, reporter), INTERPRETER);
  return new Map([
    ...followIncludes(own, new Map([...own, ...firmware, ...wasm3])),
    ...wrapWasm3(wasm3),
    ['LICENSE', await readFile(packagePath('LICENSE'), 'utf8')],
  ]);
}
