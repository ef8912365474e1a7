// Helpers that write WebAssembly text (WAT), for hot loops that need SIMD, which JavaScript lacks.

import { compile } from 'watr';

export const get = (local: string): string => `(local.get $${local})`;
export const set = (local: string, value: string): string => `(local.set $${local} ${value})`;
export const constant = (value: number): string => `(i32.const ${value})`;
export const plus = (left: string, right: string): string => `(i32.add ${left} ${right})`;
export const times = (left: string, right: string): string => `(i32.mul ${left} ${right})`;
export const advance = (local: string, by: string): string => set(local, plus(get(local), by));
export const repeat = (count: number, line: (index: number) => string): string =>
  Array.from({ length: count }, (_, index) => line(index)).join('\n');

/** A loop that runs `body` and adds `step` to `counter`, while `counter + step <= limit`. */
export function inSteps(counter: string, step: number, limit: string, body: string): string {
  return `(block $${counter}sDone (loop $${counter}Next
    (br_if $${counter}sDone (i32.gt_u ${plus(get(counter), constant(step))} ${get(limit)}))
    ${body}
    ${advance(counter, constant(step))}
    (br $${counter}Next)))`;
}

export const PAGE_BYTES = 65_536;

/** Compiles the functions on first use. The result instantiates them on a given memory. */
export function assembled<Exports>(functions: () => string): (on: WebAssembly.Memory) => Exports {
  let module: WebAssembly.Module | undefined;
  return (memory) => {
    module ??= new WebAssembly.Module(
      compile(`(module (import "host" "memory" (memory 0)) ${functions()})`) as BufferSource,
    );
    return new WebAssembly.Instance(module, { host: { memory } }).exports as Exports;
  };
}
