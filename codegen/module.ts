import type { Flavour } from './generate/sources.ts';
import type { TableEntry } from './generate/tables.ts';
import { KERNEL_VERSION } from './kernel-version.ts';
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

/** The same plan and flavour give the same bytes. */
export async function generateModule(plan: Plan, flavour: Flavour): Promise<GeneratedModule> {
  // The two compilers take a second to load, which a command that refuses its input need not pay.
  const { ENTRY_FILE, generateSources } = await import('./generate/sources.ts');
  const { compile, COMPILER_OPTIONS } = await import('./compile.ts');
  const { files, tables } = generateSources(plan, flavour);
  const { wasm, sources } = await compile(ENTRY_FILE, files);
  const config = {
    entries: [ENTRY_FILE],
    options: { outFile: 'module.wasm', ...COMPILER_OPTIONS },
  };
  sources.set('asconfig.json', `${JSON.stringify(config, null, 2)}\n`);
  return {
    wasm,
    tables: tables.pack(),
    tableEntries: tables.entries,
    memoryBytes: askMemoryBytes(wasm),
    kernelVersion: KERNEL_VERSION,
    shape: validateModule(wasm),
    sources,
  };
}

/** Only the compiler knows the final layout, so the module is asked. That calls no kernel. */
function askMemoryBytes(wasm: Uint8Array): number {
  const module = new WebAssembly.Module(wasm as BufferSource);
  const kernels = Object.fromEntries(
    WebAssembly.Module.imports(module).map(({ name }) => [name, () => 0]),
  );
  const { memoryBytes } = new WebAssembly.Instance(module, { kernels }).exports;
  return Math.ceil((memoryBytes as () => number)() / 8) * 8;
}
