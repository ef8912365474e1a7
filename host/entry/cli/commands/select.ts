import { compareExperiments } from '../../../learning/evaluation/compare.ts';
import type { SplitName } from '../../../learning/experiments/split-names.ts';
import { strictestSplit } from '../../../learning/experiments/splits.ts';
import type { Experiment } from '../../../learning/experiments/experiment.ts';
import {
  featuresRead,
  headSpecs,
  type PreparedHead,
  prepareSelectedHeads,
} from '../../../learning/heads/heads.ts';
import type { Recipe } from '../../../learning/recipes/recipe.ts';
import { kindOf } from '../../../learning/selection/forward.ts';
import {
  averagedElectrodes,
  electrodesRead,
  narrowedRecipe,
} from '../../../learning/selection/narrowed-recipe.ts';
import { columnsByName } from '../../../learning/selection/select.ts';
import { type Selection, selectionSchema } from '../../../learning/recipes/selection.ts';
import { writeFileAtomically } from '../../../support/files.ts';
import { listed } from '../../../support/text/hints.ts';
import { comparisonLines, T_TEST_CAUTION } from '../comparison-summary.ts';
import { counted, grouped, readableJson, table } from '../../../support/text/format.ts';
import type { ScoreOptions } from '../options.ts';
import { modelOptions, openExperiment } from '../experiment.ts';
import { terminal } from '../terminal.ts';

interface SelectOptions extends ScoreOptions {
  method: Selection['method'];
  keep?: number;
  output: string;
}

interface Kept {
  targets: string[];
  features: string[];
  components?: number;
}

const LONGEST_NAME = 64;

/** The recipe's own settings serve where it names the same method. */
function selectionFrom(
  recipe: Recipe,
  { method, keep }: SelectOptions,
  split: SplitName,
): Selection {
  const validates = method === 'forward' || method === 'electrodes';
  return selectionSchema.parse({
    ...(validates && { split: split === 'shuffled' ? 'blocked' : split }),
    ...(recipe.selection?.method === method && recipe.selection),
    ...(keep && { keep }),
    method,
  });
}

function keptBy({ targets }: Experiment, { untrained }: PreparedHead): Kept {
  return {
    targets: untrained.targets.map((target) => targets[target].name),
    features: untrained.features,
    components: untrained.projection?.weights.length,
  };
}

function keptLines({ targets, features, components }: Kept, experiment: Experiment): string[] {
  const heading = `For ${targets.join(' and ')}:`;
  if (components) return [`${heading} ${counted(components, 'principal component')}`];
  const places = new Map<string, string[]>();
  for (const column of columnsByName(experiment).values()) {
    if (!features.includes(column.name)) continue;
    places.set(kindOf(column), [...(places.get(kindOf(column)) ?? []), column.place]);
  }
  return [heading, ...table([...places].map(([kind, at]) => [kind, listed(at)]))];
}

export async function select(path: string, options: SelectOptions): Promise<void> {
  const { method, output } = options;
  const opened = await openExperiment(path, options, true);
  const split = options.split ?? strictestSplit(opened.dataset);
  const selection = selectionFrom(opened.recipe, options, split);
  const [full, experiment] = [undefined, selection].map((selection) => ({
    ...opened,
    recipe: { ...opened.recipe, selection },
  }));
  const fitting = modelOptions(options);
  const contenders = [
    { name: 'selected', experiment },
    { name: 'full', experiment: full },
  ];
  const { recipes: scored, ...comparison } = await compareExperiments(contenders, split, fitting);

  const heads = prepareSelectedHeads(
    experiment,
    experiment.examples,
    headSpecs(experiment),
    fitting,
  );
  const selected = heads.map(({ untrained }) => untrained);
  const recipe = {
    ...narrowedRecipe(experiment, selected),
    name: `${experiment.recipe.name.slice(0, LONGEST_NAME - method.length - 1)}-${method}`,
    description: `${experiment.recipe.name} after selection by the method ${method}.`,
  };
  await writeFileAtomically(output, `${readableJson(recipe)}\n`);

  const kept = heads.map((head) => keptBy(experiment, head));
  const featureCount = featuresRead(selected).size;
  const electrodes = electrodesRead(experiment, selected);
  const recipes = [{ ...scored[0], featureCount }, scored[1]];
  if (method !== 'pca') {
    terminal.warn(
      `${output} was chosen with all of ${path} in view, so evaluating it on that data gives an optimistic score. ` +
        'Quote the score of this command, or evaluate on other data.',
    );
  }
  if (averagedElectrodes(experiment) > electrodes.length) {
    terminal.warn(
      `The average reference mixes the electrodes, so ${output} still needs all ${recipe.channels.length}. Drop that step to need fewer.`,
    );
  }
  const facts = { output, selection, featureCount, channels: recipe.channels, electrodes, kept };
  terminal.result(options, { ...facts, ...comparison, recipes, caution: T_TEST_CAUTION }, [
    `Wrote ${output}: ${grouped(featureCount)} of ${counted(scored[1].featureCount, 'feature')}, from ${listed(electrodes)}`,
    ...kept.flatMap((head) => keptLines(head, experiment)),
    method === 'pca'
      ? 'The model is smaller, but a board still computes every feature. The projection is fitted anew in each fold.'
      : 'For the scores, the selection was made anew inside each fold.',
    '',
    ...comparisonLines({ ...comparison, recipes }),
  ]);
}
