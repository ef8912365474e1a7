import { findBoard } from '../../boards/board.ts';
import { buildModel, emitModule, signBundle } from '../../bundles/build.ts';
import { writeBundle } from '../../bundles/bundle.ts';
import { readPrivateKey } from '../../bundles/keys.ts';
import { readModel } from '../../models/model.ts';
import { guardOutput } from '../inputs.ts';
import type { CommonOptions } from '../options.ts';
import { bundleFacts, bundleLines } from '../summaries.ts';
import { terminal } from '../terminal.ts';

interface BuildOptions extends CommonOptions {
  board: string;
  portable?: boolean;
  emit?: string;
  sign?: string;
  output: string;
}

export async function build(path: string, options: BuildOptions): Promise<void> {
  const { output, emit, sign } = options;
  const board = findBoard(options.board);
  await guardOutput(output, sign === undefined ? [path] : [path, sign]);
  const key = sign === undefined ? undefined : await readPrivateKey(sign);
  const model = await readModel(path);
  terminal.progress('Generating and compiling');
  const { bundle: unsigned, module } = await buildModel(
    model,
    board,
    options.portable ? 'portable' : 'accelerated',
  );
  const bundle = key ? signBundle(unsigned, key) : unsigned;
  if (emit) await emitModule(emit, module);
  await writeBundle(output, bundle);
  const [title, ...sizes] = bundleLines(bundle);
  terminal.result(options, { output, ...bundleFacts(bundle) }, [
    `Wrote ${output}: ${title}`,
    ...sizes,
  ]);
}
