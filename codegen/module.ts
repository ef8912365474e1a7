import type { Flavour } from './generate/sources.ts';
import type { TableEntry } from './generate/tables.ts';
import { versionWith } from './kernel-version.ts';
import type { Plan } from './plan/plan.ts';
import { type ModuleShape, validateModule } from './wasm/validate.ts';

export interface GeneratedModule {
  wasm: Uint8Array;
  tables: Uint8Array;
  tableEntries: TableEntry[];
  memoryBytes: number;
  /** The lowest that has every kernel that the module imports. */
  kernelVersion: number;
  shape: ModuleShape;
  /** A folder in which `asc` alone makes the same `wasm` again. */
  sources: Map<string, string>;
}

/** The compiler would leave a whole KiB of RAM unused. The meter needs only the first word. */
const DATA_START = 16;

/** The same plan and flavour give the same bytes. */
export async function generateModule(plan: Plan, flavour: Flavour): Promise<GeneratedModule> {
  // The two compilers take a second to load, which a command that refuses its input need not pay.
  const { ENTRY_FILE, generateSources } = await import('./generate/sources.ts');
  const { compile, COMPILER_OPTIONS } = await import('./compile.ts');
  const { files, tables } = generateSources(plan, flavour);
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

/** Only the compiler knows the final layout, so the module is asked. That calls no kernel. */
function askMemoryBytes(module: WebAssembly.Module, imports: string[]): number {
  const kernels = Object.fromEntries(imports.map((name) => [name, () => 0]));
  const { memoryBytes } = new WebAssembly.Instance(module, { kernels }).exports;
  return Math.ceil((memoryBytes as () => number)() / 8) * 8;
}
