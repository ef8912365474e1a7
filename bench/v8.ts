// Runs a module on V8 as a board would: with a wearer profile, and with kernels for an accelerated
// module. The product itself runs only portable modules there, and without a wearer profile.

import { compile } from '../codegen/compile.ts';
import { RESET_WEARER_PROFILE } from '../codegen/plan/reset-flags.ts';
import { WEARER_PROFILE_BASE } from '../codegen/plan/wearer-profile.ts';
import { type ModuleExports, V8Engine } from '../host/pipeline/engines/v8.ts';
import { asBuffer } from '../host/support/bytes.ts';

/** The portable kernels as a module of their own, which works on another module's memory. */
export async function compilePortableKernels(): Promise<WebAssembly.Module> {
  const entry = new Map([['kernels.ts', "export * from './portable/index';"]]);
  const { wasm } = await compile('kernels.ts', entry, ['--importMemory']);
  return new WebAssembly.Module(wasm as BufferSource);
}

/** Only an accelerated module needs `portableKernels`. */
export function v8Engine(
  { wasm, tables, profile }: { wasm: Uint8Array; tables: Uint8Array; profile?: Uint8Array },
  blockSamples: number,
  portableKernels?: WebAssembly.Module,
): V8Engine {
  const [own, wearers] = [tables, profile ?? new Uint8Array()].map(asBuffer);
  const tableWord = (offset: number): number =>
    offset < WEARER_PROFILE_BASE
      ? own.readInt32LE(offset)
      : wearers.readInt32LE(offset - WEARER_PROFILE_BASE);
  const compiled = new WebAssembly.Module(wasm as BufferSource);
  // The kernels need the module's memory, so they exist only after the module does.
  const lateBound = WebAssembly.Module.imports(compiled).map(({ name }) => [
    name,
    (...operands: unknown[]) =>
      (kernels?.exports[name] as (...operands: unknown[]) => unknown)(...operands),
  ]);
  const module = new WebAssembly.Instance(compiled, {
    kernels: { ...Object.fromEntries(lateBound), tableWord },
  }).exports as unknown as ModuleExports;
  const imports = { env: { memory: module.memory }, kernels: { tableWord } };
  const kernels = portableKernels && new WebAssembly.Instance(portableKernels, imports);
  const reset = (flags: number): void => module.reset(flags | (profile ? RESET_WEARER_PROFILE : 0));
  return new V8Engine({ ...module, reset }, blockSamples);
}
