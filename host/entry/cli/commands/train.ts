import { featuresRead } from '../../../learning/heads/heads.ts';
import { trainModel, writeModel } from '../../../learning/models/model.ts';
import { counted } from '../../../support/text/format.ts';
import { SYNTHETIC_NOTE } from '../../../data/datasets/dataset.ts';
import type { TrainOptions } from '../options.ts';
import { modelOptions, openExperiment } from '../experiment.ts';
import { terminal } from '../terminal.ts';

export async function train(
  path: string,
  options: TrainOptions & { output: string },
): Promise<void> {
  const { output } = options;
  const experiment = await openExperiment(path, options, false);
  const model = await trainModel(experiment, modelOptions(options));
  await writeModel(output, model);
  const { windows, synthetic, recipe } = model.provenance;
  const featureCount = experiment.pipeline.plan.features.length;
  const read = featuresRead(model.heads).size;
  const targets = model.targets.map(({ name }) => name);
  terminal.result(options, { output, windows, featureCount, targets, synthetic }, [
    `Wrote ${output}: ${recipe.name} for ${targets.join(' and ')}, from ${counted(windows, 'window')} of ${counted(featureCount, 'feature')}`,
    ...(read < featureCount
      ? [`It reads only ${read} of them, and a board computes no more.`]
      : []),
    ...(synthetic ? [SYNTHETIC_NOTE] : []),
  ]);
}
