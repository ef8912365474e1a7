import { featureLines } from '../pipeline/extraction/feature-csv.ts';
import { FeatureSource } from '../pipeline/extraction/feature-source.ts';
import { openSegments } from '../data/open-dataset.ts';
import { writeFileAtomically } from '../support/output.ts';
import type { Dataset } from './options/handles.ts';
import type { OptionsOf } from './options/tasks.ts';
import { datasetFrom, datasetOptions } from './steps/data.ts';
import { recipeFrom, sourceOptions } from './steps/recipe.ts';
import { runTask } from './steps/run-task.ts';

export interface FeaturesResult {
  output: string;
  windows: number;
  featureCount: number;
  fixed: boolean;
}

/** Writes the features of a recording or a dataset as CSV, a row a window. */
export function features(
  data: string | Dataset,
  given: OptionsOf<'features'>,
): Promise<FeaturesResult> {
  return runTask('features', given, async (options) => {
    const { output, fixed = false, reporter } = options;
    const recipe = await recipeFrom(options);
    const segments =
      typeof data === 'string'
        ? await openSegments(data, datasetOptions(options))
        : (await datasetFrom(data, options)).trials;
    const source = await FeatureSource.open(recipe, segments[0], sourceOptions(options));

    let lines = 0;
    async function* counting(): AsyncGenerator<string> {
      for await (const line of featureLines(source, segments, { fixed, reporter })) {
        lines++;
        yield line;
      }
    }
    await writeFileAtomically(output, counting());
    return {
      output,
      windows: lines - 1,
      featureCount: source.pipeline.plan.features.length,
      fixed,
    };
  });
}
