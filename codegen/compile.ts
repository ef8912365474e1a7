import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { setFlagsFromString } from 'node:v8';
import type Asc from 'assemblyscript/asc';
import { packagePath } from './package-root.ts';

const LIBRARY = packagePath('codegen', 'assembly');
const NATIVE_KERNELS = 'imports/kernels.ts';

/** WebAssembly 1.0 with static memory only: no allocator, no `abort`, no later proposals. */
export const COMPILER_OPTIONS = {
  optimizeLevel: 3,
  shrinkLevel: 1,
  runtime: 'stub',
  noAssert: true,
  use: ['abort='],
  disable: ['bulk-memory', 'sign-extension', 'nontrapping-f2i', 'mutable-globals'],
};

interface Compiled {
  wasm: Uint8Array;
  /** The given files, and every file of the library that they use. */
  sources: Map<string, string>;
}

/** Roughly how many bytes of code a WebAssembly function executes before V8 optimises it. */
const TIERING_BUDGETS = { usual: 1_800_000, raised: 1_000_000_000 };

let compiler: Promise<typeof Asc> | undefined;

/**
 * The compiler's optimiser, Binaryen, is itself 10 MB of WebAssembly, and V8 would spend more time
 * optimising it than that saves. So V8's tiering budget is raised while Binaryen loads, which fixes
 * the budget for Binaryen alone.
 */
async function loadCompiler(): Promise<typeof Asc> {
  setFlagsFromString(`--wasm-tiering-budget=${TIERING_BUDGETS.raised}`);
  try {
    return (await import('assemblyscript/asc')).default;
  } finally {
    setFlagsFromString(`--wasm-tiering-budget=${TIERING_BUDGETS.usual}`);
  }
}

/** A file of the AssemblyScript library. A native kernel has the signature of its portable twin. */
export function readAssembly(path: string): string {
  const text = readFileSync(join(LIBRARY, path), 'utf8');
  if (path !== NATIVE_KERNELS) return text;
  const kernelFiles = readAssembly('portable/index.ts').matchAll(/\{ (.*) \} from '\.\/(.*)'/g);
  const declarations = [...kernelFiles].flatMap(([, kernels, file]) => {
    const functions = readAssembly(`portable/${file}.ts`).matchAll(/function (\w+)\([^)]*\): \w+/g);
    return [...functions]
      .filter(([, name]) => kernels.split(', ').includes(name))
      .map(([signature]) => `export declare ${signature};\n`);
  });
  return text + declarations.join('');
}

/**
 * The files that generated code may import, by their import paths. They are sorted, because the
 * compiler lays out memory and globals in the order of the imports.
 */
export function readLibrary(): Record<string, string> {
  const files: Record<string, string> = { './kernels': readAssembly(NATIVE_KERNELS) };
  for (const name of readdirSync(join(LIBRARY, 'library')).sort())
    files[`./library/${basename(name, '.ts')}`] = readAssembly(`library/${name}`);
  return files;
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
        if (!sources.has(path) && existsSync(join(LIBRARY, path)))
          sources.set(path, readAssembly(path));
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
