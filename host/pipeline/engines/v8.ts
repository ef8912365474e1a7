// Runs a generated module on Node's own WebAssembly engine.

import { RESET_TRACE } from '../../../codegen/plan/reset-flags.ts';
import type { Engine, WindowResult } from './engine.ts';

export interface ModuleExports {
  memory: WebAssembly.Memory;
  inputAddress(): number;
  outputAddress(): number;
  reset(flags: number): void;
  step(): number;
}

/** Instantiates a portable module, which imports only a way to read its tables. */
export function instantiate(wasm: Uint8Array, tables: Uint8Array): ModuleExports {
  const words = new DataView(tables.buffer, tables.byteOffset, tables.byteLength);
  const kernels = { tableWord: (offset: number) => words.getInt32(offset, true) };
  const instance = new WebAssembly.Instance(new WebAssembly.Module(wasm as BufferSource), {
    kernels,
  });
  return instance.exports as unknown as ModuleExports;
}

export class V8Engine implements Engine {
  constructor(
    private readonly module: ModuleExports,
    private readonly blockSamples: number,
  ) {}

  *stream(
    counts: Int32Array[],
    options: { trace?: boolean; words: number },
  ): Generator<WindowResult> {
    const { module, blockSamples } = this;
    const input = new Int32Array(module.memory.buffer, module.inputAddress());
    const output = new Int32Array(module.memory.buffer, module.outputAddress(), options.words);
    module.reset(options.trace ? RESET_TRACE : 0);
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
