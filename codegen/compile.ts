import { existsSync, readFileSync } from 'node:fs';
import { setFlagsFromString } from 'node:v8';
import type Asc from 'assemblyscript/asc';
import { packagePath } from './package-root.ts';

/** WebAssembly 1.0 with static memory only: no allocator, no `abort`, no later proposals. */
export const COMPILER_OPTIONS = {
  optimizeLevel: 3,
  shrinkLevel: 1,
  runtime: 'stub',
  noAssert: true,
  use: ['abort='],
  disable: ['bulk-memory', 'sign-extension', 'nontrapping-f2i', 'mutable-globals'],
};

export interface Compiled {
  wasm: Uint8Array;
  /** The given files, and every file of the library that they use. */
  sources: Map<string, string>;
}

/** Roughly how many bytes of its code a function runs before V8 optimises it. */
const TIERING_BUDGETS = { usual: 1_800_000, patient: 1_000_000_000 };

let compiler: Promise<typeof Asc> | undefined;

/**
 * The optimiser, Binaryen, is itself 10 MB of WebAssembly. V8 would spend longer optimising that
 * than it ever runs here, so it is told to be patient. A module keeps the budget that it loads with.
 */
async function loadCompiler(): Promise<typeof Asc> {
  setFlagsFromString(`--wasm-tiering-budget=${TIERING_BUDGETS.patient}`);
  try {
    return (await import('assemblyscript/asc')).default;
  } finally {
    setFlagsFromString(`--wasm-tiering-budget=${TIERING_BUDGETS.usual}`);
  }
}

/** Compiles in memory. An import that `files` lacks comes from the AssemblyScript library. */
export async function compile(
  entry: string,
  files: Map<string, string>,
  extraFlags: string[] = [],
): Promise<Compiled> {
  const asc = await (compiler ??= loadCompiler());
  const sources = new Map(files);
  let wasm: Uint8Array | undefined;
  const flags = Object.entries(COMPILER_OPTIONS).flatMap(([option, value]) =>
    value === true ? [`--${option}`] : [`--${option}`, String(value)],
  );
  const { error, stderr } = await asc.main(
    [entry, '--outFile', 'module.wasm', ...flags, ...extraFlags],
    {
      readFile(name) {
        const path = name.replaceAll('\\', '/').replace(/^\.\//, '');
        const inLibrary = packagePath('codegen', 'assembly', path);
        if (!sources.has(path) && existsSync(inLibrary))
          sources.set(path, readFileSync(inLibrary, 'utf8'));
        return sources.get(path) ?? null;
      },
      writeFile(_name, content) {
        if (typeof content !== 'string') wasm = content;
      },
      listFiles: () => [],
    },
  );
  const diagnostics = stderr.toString();
  if (error || diagnostics || !wasm) {
    throw new Error(
      `The generated module did not compile cleanly:\n${diagnostics || String(error)}`,
    );
  }
  return { wasm, sources };
}
