// Exports a bundle as a C library. One folder serves both CMake and Arduino, which share its src/.

import { basename, join, posix, sep } from 'node:path';
import { readdir, readFile, stat } from 'node:fs/promises';
import type { Bundle } from '../../device/bundles/bundle.ts';
import { decodeImage } from '../../device/bundles/image.ts';
import type { Reporter } from '../../support/reporter.ts';
import { TOOL_VERSION } from '../../support/version.ts';
import { writeFolder, type Files } from './folder.ts';
import { planInputRate, libraryNeeds, type NeedsByCore } from './needs.ts';
import { modelConstants, modelData, modelId } from './model-source.ts';
import { packagePath } from '../../../codegen/package-root.ts';
import { WASM3, fetchLibrary } from '../../device/firmware/libraries.ts';

const HEADER = 'src/eegforge.h';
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

/**
 * All of a library but its model, from embed/, firmware/ and wasm3. Arduino passes no flags and
 * searches only src/, so settings become first lines, and every include becomes a relative path.
 */
async function gatherSources(reporter: Reporter): Promise<Files> {
  const own = await readTree(packagePath('embed'), '');
  const firmware = await readTree(packagePath('firmware'), RUNTIME);
  const wasm3 = await readTree(await fetchLibrary(WASM3, reporter), INTERPRETER);
  return new Map([
    ...followIncludes(own, new Map([...own, ...firmware, ...wasm3])),
    ...wrapWasm3(wasm3),
    ['LICENSE', await readFile(packagePath('LICENSE'), 'utf8')],
  ]);
}

interface ExportOptions {
  /** Names the bundle in messages. */
  source: string;
  /** In Hz. The default is the model's own. */
  inputRate?: number;
  reporter: Reporter;
}

export async function exportLibrary(
  bundle: Bundle,
  folder: string,
  { source, inputRate = bundle.plan.sampleRate, reporter }: ExportOptions,
): Promise<{ id: number; needs: NeedsByCore }> {
  const id = modelId(bundle, source);
  const input = planInputRate(bundle.plan, inputRate, source);
  const needs = libraryNeeds(decodeImage(bundle.image, source), input.resamplerBytes);
  const files = await gatherSources(reporter);
  files.set('src/library/exported.c', modelData(bundle, input, source));

  const fill = (path: string, marker: string, text: string): void => {
    files.set(path, (files.get(path) ?? '').split(marker).join(text));
  };
  const units = [...files.keys()].filter((path) => /^src\/.*\.c$/.test(path)).sort();
  fill(HEADER, '/* @MODEL@ */', modelConstants(bundle, id, input, needs));
  fill('CMakeLists.txt', '@SOURCES@', units.join('\n  '));
  fill('library.properties', '@VERSION@', TOOL_VERSION);
  await writeFolder(folder, files, HEADER);
  return { id, needs };
}
