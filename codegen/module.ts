import { compile, COMPILER_OPTIONS, readLibrary } from './compile.ts';
import type { Flavour } from './generate/sources.ts';
import { versionWith } from './kernel-version.ts';
import type { Plan } from './plan/plan.ts';
import { type ModuleShape, validateModule } from './wasm/validate.ts';
import type { TableEntry } from './writer/tables.ts';

export interface GeneratedModule {
  wasm: Uint8Array;
  tables: Uint8Array;
  tableEntries: TableEntry[];
  memoryBytes: number;
  /** The lowest version of the kernel interface that has every kernel that the module imports. */
  kernelVersion: number;
  shape: ModuleShape;
  /** The files, by path, from which `asc` alone compiles the same `wasm` again. */
  sources: Map<string, string>;
}

/** By default data starts at 1 KiB, which wastes RAM. Only word 0 is reserved, for the cost meter. */
const DATA_START = 16;

/** Size does not matter on a desktop, so the compiler may inline freely. V8 would not inline. */
const DESKTOP_FLAGS = ['--shrinkLevel', '0', '--enable', 'simd'];

/** The same plan and flavour give the same bytes. */
export async function generateModule(plan: Plan, flavour: Flavour): Promise<GeneratedModule> {
  // ts-morph is slow to load, so it is imported only once a module is really needed.
  const { ENTRY_FILE, generateSources } = await import('./generate/sources.ts');
  const { files, tables } = generateSources(plan, flavour, readLibrary());
  const { wasm, sources } = await compile(ENTRY_FILE, files, ['--memoryBase', `${DATA_START}`]);
  const config = {
    entries: [ENTRY_FILE],
    options: { outFile: 'module.wasm', ...COMPILER_OPTIONS, memoryBase: DATA_START },
  };
  sources.set('asconfig.json', `${JSON.stringify(config, null, 2)}\n`);
  const compiled = new WebAssembly.Module(wasm as BufferSource);
  const kernels = WebAssembly.Module.imports(compiled).map(({ name }) => name);
  return {
    wasm,
    tables: tables.pack(),
    tableEntries: tables.entries,
    memoryBytes: askMemoryBytes(compiled, kernels),
    kernelVersion: versionWith(kernels),
    shape: validateModule(wasm),
    sources,
  };
}

/** Only the compiler knows the memory layout, so ask the module. No kernel runs for that. */
function askMemoryBytes(module: WebAssembly.Module, imports: string[]): number {
  const kernels = Object.fromEntries(imports.map((name) => [name, () => 0]));
  const { memoryBytes } = new WebAssembly.Instance(module, { kernels }).exports;
  return Math.ceil((memoryBytes as () => number)() / 8) * 8;
}

/** The portable module, with the same output, compiled to run fast in Node. */
export async function generateDesktopModule(
  plan: Plan,
): Promise<Pick<GeneratedModule, 'wasm' | 'tables'>> {
  const { ENTRY_FILE, generateSources } = await import('./generate/sources.ts');
  const { files, tables } = generateSources(plan, 'portable', readLibrary());
  files.set('kernels.ts', "export * from './desktop/index';");
  const { wasm } = await compile(ENTRY_FILE, files, DESKTOP_FLAGS);
  return { wasm, tables: tables.pack() };
}
