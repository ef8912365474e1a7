// Runs a generated module on Node's own WebAssembly engine.

import { RESET_TRACE, RESET_WEARER_PROFILE } from '../../../codegen/plan/reset-flags.ts';
import { WEARER_PROFILE_BASE } from '../../../codegen/plan/wearer-profile.ts';
import type { Engine, WindowResult } from './engine.ts';

interface ModuleExports {
  memory: WebAssembly.Memory;
  inputAddress(): number;
  outputAddress(): number;
  reset(flags: number): void;
  step(): number;
}

/** Makes the kernels of an accelerated module, once that module's memory exists. */
export type KernelFactory = (
  memory: WebAssembly.Memory,
  tableWord: (offset: number) => number,
) => WebAssembly.Exports;

/** Only an accelerated module needs `makeKernels`; a portable one has its kernels built in. */
export class V8Engine implements Engine {
  private readonly module: ModuleExports;
  private readonly flags: number;

  constructor(
    { wasm, tables, profile }: { wasm: Uint8Array; tables: Uint8Array; profile?: Uint8Array },
    private readonly blockSamples: number,
    makeKernels?: KernelFactory,
  ) {
    const [own, wearers] = [tables, profile ?? new Uint8Array()].map(
      ({ buffer, byteOffset, byteLength }) => new DataView(buffer, byteOffset, byteLength),
    );
    const tableWord = (offset: number): number =>
      offset < WEARER_PROFILE_BASE
        ? own.getInt32(offset, true)
        : wearers.getInt32(offset - WEARER_PROFILE_BASE, true);
    this.flags = profile ? RESET_WEARER_PROFILE : 0;
    const compiled = new WebAssembly.Module(wasm as BufferSource);
    const lateBound = WebAssembly.Module.imports(compiled).map(({ name }) => [
      name,
      (...operands: unknown[]) =>
        (kernels?.[name] as (...operands: unknown[]) => unknown)(...operands),
    ]);
    const instance = new WebAssembly.Instance(compiled, {
      kernels: { ...Object.fromEntries(lateBound), tableWord },
    });
    this.module = instance.exports as unknown as ModuleExports;
    const kernels = makeKernels?.(this.module.memory, tableWord);
  }

  *stream(
    counts: Int32Array[],
    options: { trace?: boolean; words: number },
  ): Generator<WindowResult> {
    const { module, blockSamples } = this;
    const input = new Int32Array(module.memory.buffer, module.inputAddress());
    const output = new Int32Array(module.memory.buffer, module.outputAddress(), options.words);
    module.reset(this.flags | (options.trace ? RESET_TRACE : 0));
    let window = 0;
    for (let start = 0; start + blockSamples <= counts[0].length; start += blockSamples) {
      counts.forEach((samples, channel) => {
        for (let frame = 0; frame < blockSamples; frame++)
          input[frame * counts.length + channel] = samples[start + frame];
      });
      if (module.step()) yield { window: window++, words: output.slice() };
    }
  }
}
