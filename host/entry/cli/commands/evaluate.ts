import { generateModule } from '../../../../codegen/module.ts';
import { findBoard } from '../../../device/boards/board.ts';
import { quantizeModel, trainModel } from '../../../learning/models/model.ts';
import { grouped } from '../../../support/text/format.ts';
import type { ScoreOptions } from '../options.ts';
import { DEFAULT_BOARD, writeReport } from '../report.ts';
import { openExperiment, scoreExperiment } from '../experiment.ts';
import { scoreLines } from '../summaries.ts';
import { terminal } from '../terminal.ts';

export async function evaluate(path: string, options: ScoreOptions): Promise<void> {
  const experiment = await openExperiment(path, options, true);
  const scored = await scoreExperiment(experiment, options);
  const { evaluation } = scored;
  const model = await trainModel(experiment, scored.options);
  const plan = quantizeModel(model);
  const module = await generateModule(plan, 'accelerated');
  const modelBytes = module.wasm.length + module.tables.length;
  terminal.result(options, { ...evaluation, modelBytes }, [
    ...scoreLines(evaluation, evaluation.synthetic),
    `Trained on every window, the module and its tables take ${grouped(modelBytes)} bytes.`,
  ]);
  if (options.report === undefined) return;
  const build = { plan, shrunk: model.provenance.shrunk, module, board: findBoard(DEFAULT_BOARD) };
  await writeReport(options.report, { experiment, ...scored, testPath: options.test, ...build });
}
