import { compile, readLibrary } from './compile.ts';
import type { Plan } from './plan/plan.ts';

/** Size does not matter on a desktop, so the compiler may inline freely. V8 would not inline. */
const DESKTOP_FLAGS = ['--shrinkLevel', '0', '--enable', 'simd'];

/** The portable module, with the same output, compiled to run fast in Node. */
export async function generateDesktopModule(
  plan: Plan,
): Promise<{ wasm: Uint8Array; tables: Uint8Array }> {
  const { ENTRY_FILE, generateSources } = await import('./generate/sources.ts');
  const { files, tables } = generateSources(plan, 'portable', readLibrary());
  files.set('kernels.ts', "export * from './desktop/index';");
  const { wasm } = await compile(ENTRY_FILE, files, DESKTOP_FLAGS);
  return { wasm, tables: tables.pack() };
}
