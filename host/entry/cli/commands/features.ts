import { FeatureSource } from '../../../pipeline/extraction/feature-source.ts';
import { featureLines } from '../../../pipeline/extraction/feature-csv.ts';
import { openSegments } from '../../../pipeline/extraction/signals.ts';
import { writeFileAtomically } from '../../../support/files.ts';
import { counted } from '../../../support/text/format.ts';
import { datasetOptions, guardOutput, recipeFrom, sourceOptions } from '../inputs.ts';
import type { RecipeOptions } from '../options.ts';
import { terminal } from '../terminal.ts';

export async function features(
  path: string,
  options: RecipeOptions & { fixed?: boolean; output: string },
): Promise<void> {
  const { output, fixed = false } = options;
  const recipe = await recipeFrom(options);
  const { segments, files } = await openSegments(path, datasetOptions(options));
  await guardOutput(output, [options.recipe, ...files]);
  const source = await FeatureSource.open(recipe, segments[0], sourceOptions(options));

  let lines = 0;
  async function* counting(): AsyncGenerator<string> {
    for await (const line of featureLines(source, segments, { fixed, reporter: terminal })) {
      lines++;
      yield line;
    }
  }
  await writeFileAtomically(output, counting());
  const [windows, featureCount] = [lines - 1, source.pipeline.plan.features.length];
  terminal.result(options, { output, windows, featureCount, fixed }, [
    `Wrote ${output}: ${counted(windows, 'window')} of ${counted(featureCount, fixed ? 'fixed-point feature' : 'feature')}`,
  ]);
}
