// Writes the library's types as one file, which holds only the types that its exports reach.
// It takes seconds and no test needs it, so it runs when the package is installed or packed.

import { rollup } from 'rollup';
import { dts } from 'rollup-plugin-dts';

const bundle = await rollup({
  input: './host/entry/library.ts',
  // The linter checks the types, so this only has to infer them.
  plugins: [dts({ compilerOptions: { noCheck: true } })],
  external: (name) => name.startsWith('node:') || name === 'zod',
  treeshake: { moduleSideEffects: false },
});
await bundle.write({ file: 'types/library.d.ts' });
