import { generateModule } from '../../../codegen/module.ts';
import { quantizeModel, trainModel } from '../../models/model.ts';
import { grouped } from '../format.ts';
import type { ScoreOptions } from '../options.ts';
import { modelOptions, openStudy, scoreStudy } from '../study.ts';
import { scoreLines } from '../summaries.ts';
import { terminal } from '../terminal.ts';

export async function evaluate(path: string, options: ScoreOptions): Promise<void> {
  const study = await openStudy(path, options, true);
  const { evaluation } = await scoreStudy(study, options);
  const model = await trainModel(study, modelOptions(options));
  const { wasm, tables } = await generateModule(quantizeModel(model), 'accelerated');
  const modelBytes = wasm.length + tables.length;
  terminal.result(options, { ...evaluation, modelBytes }, [
    ...scoreLines(evaluation, evaluation.synthetic),
    `Trained on every window, the module and its tables take ${grouped(modelBytes)} bytes.`,
  ]);
}
