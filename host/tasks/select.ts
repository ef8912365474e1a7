import {
  compareExperiments,
  type Comparison,
  T_TEST_CAUTION,
} from '../learning/evaluation/compare.ts';
import { defaultSplit } from '../learning/evaluation/evaluate.ts';
import type { Experiment } from '../learning/experiments/experiment.ts';
import type { SplitName } from '../learning/experiments/split-names.ts';
import {
  featuresRead,
  headSpecs,
  type PreparedHead,
  prepareSelectedHeads,
} from '../learning/heads/heads.ts';
import { searchRecipe } from '../learning/models/search.ts';
import {
  averagedElectrodes,
  electrodesRead,
  narrowedRecipe,
} from '../learning/selection/narrowed-recipe.ts';
import type { Recipe } from '../learning/recipes/recipe.ts';
import { type Selection, selectionSchema } from '../learning/recipes/selection.ts';
import { kindOf } from '../learning/selection/forward.ts';
import { columnsByName } from '../learning/selection/select.ts';
import { writeFileAtomically } from '../support/output.ts';
import { readableJson } from '../support/text/format.ts';
import type { Dataset } from './options/handles.ts';
import type { CheckedOptions, OptionsOf } from './options/tasks.ts';
import { openExperiment } from './steps/experiment.ts';
import { runTask } from './steps/run-task.ts';

/** What the model of some targets reads. */
export interface Kept {
  targets: string[];
  features: string[];
  /** The electrodes or pairs at which each kind of feature is kept. */
  places: Record<string, string[]>;
  components?: number;
}

/** Its `recipes` are the selected one, chosen anew in each fold, and then the full one. */
export interface SelectResult extends Comparison {
  output?: string;
  /** Computes only what was chosen. Give it as the `recipe` of another task. */
  recipe: object;
  selection: { method: string; keep?: number };
  featureCount: number;
  channels: string[];
  electrodes: string[];
  kept: Kept[];
  caution: string;
}

const LONGEST_NAME = 64;

/** The recipe's own settings serve where it names the same method. */
function selectionFrom(
  recipe: Recipe,
  { method, keep }: CheckedOptions<'select'>,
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

function keptBy(experiment: Experiment, { untrained }: PreparedHead): Kept {
  const places: Kept['places'] = {};
  for (const column of columnsByName(experiment).values())
    if (untrained.features.includes(column.name))
      (places[kindOf(column)] ??= []).push(column.place);
  const targets = untrained.targets.map((target) => experiment.targets[target].name);
  return {
    targets,
    features: untrained.features,
    places,
    components: untrained.projection?.weights.length,
  };
}

/** Chooses features or electrodes, and gives a recipe that computes only those. */
export function select(data: string | Dataset, given: OptionsOf<'select'>): Promise<SelectResult> {
  return runTask('select', given, async (options) => {
    const { method, output, split, seed, reporter } = options;
    const opened = await openExperiment(data, options, { withFloat: 'unlessCut' });
    const selection = selectionFrom(opened.recipe, options, split ?? defaultSplit(opened));
    const [full, experiment] = [undefined, selection].map((selection) => ({
      ...opened,
      recipe: { ...opened.recipe, selection },
    }));
    const contenders = [
      { name: 'selected', experiment },
      { name: 'full', experiment: full },
    ];
    const comparison = await compareExperiments(contenders, { split, seed, reporter });

    const { examples } = experiment;
    const { settled } = searchRecipe(experiment, examples, { seed, reporter });
    const heads = prepareSelectedHeads(settled, examples, headSpecs(settled), { seed, reporter });
    const selected = heads.map(({ untrained }) => untrained);
    const recipe = {
      ...narrowedRecipe(settled, selected),
      name: `${opened.recipe.name.slice(0, LONGEST_NAME - method.length - 1)}-${method}`,
      description: `${opened.recipe.name} after selection by the method ${method}.`,
    };
    if (output) await writeFileAtomically(output, `${readableJson(recipe)}\n`);

    const { channels, name } = recipe;
    const electrodes = electrodesRead(experiment, selected);
    if (method !== 'pca') {
      reporter.warn(
        `${output ?? name} was chosen with all of ${opened.dataset.path} in view, so evaluating it on that data gives an optimistic score. ` +
          'Quote the score of this command, or evaluate on other data.',
      );
    }
    if (averagedElectrodes(experiment) > electrodes.length) {
      reporter.warn(
        `The average reference mixes the electrodes, so ${output ?? name} still needs all ${channels.length}. Drop that step to need fewer.`,
      );
    }
    const featureCount = featuresRead(selected).size;
    comparison.recipes[0].featureCount = featureCount;
    const kept = heads.map((head) => keptBy(experiment, head));
    return {
      output,
      selection,
      featureCount,
      channels,
      electrodes,
      kept,
      ...comparison,
      caution: T_TEST_CAUTION,
      recipe,
    };
  });
}
