import { compile } from './compile.ts';

/**
 * The portable kernels as a module of their own, which works on another module's memory. With it,
 * a runtime that has no native kernels can run an accelerated module.
 */
export async function compilePortableKernels(): Promise<
  (memory: WebAssembly.Memory, tableWord: (offset: number) => number) => WebAssembly.Exports
> {
  const entry = new Map([['kernels.ts', "export * from './portable/index';"]]);
  const { wasm } = await compile('kernels.ts', entry, ['--importMemory']);
  const module = new WebAssembly.Module(wasm as BufferSource);
  return (memory, tableWord) =>
    new WebAssembly.Instance(module, { env: { memory }, kernels: { tableWord } }).exports;
}
