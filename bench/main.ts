// Measures the figures of docs/reference/performance.md and docs/reference/measured-scores.md. Name
// sections to run only those. With --full, the device section covers many more windows, which takes
// about half an hour.

import { parseArgs } from 'node:util';
import { terminal } from '../host/entry/cli/terminal.ts';
import { prepareExperiment, type Experiment } from '../host/learning/experiments/experiment.ts';
import { loadRecipe } from '../host/learning/recipes/load.ts';
import { benchBudget, benchLargeTable } from './budget.ts';
import { benchDevice } from './device.ts';
import { benchErrors } from './errors.ts';
import { benchFeatures } from './features.ts';
import { benchField } from './field.ts';
import { benchFrontEnd } from './front-ends.ts';
import { benchHost } from './host.ts';
import { benchRecipes } from './recipes.ts';
import { benchBuild, benchScale } from './scale.ts';
import { benchScores } from './scores.ts';
import { withDataset } from './support.ts';
import { benchTuning } from './tuning.ts';
import { benchFuzz, benchNoisyLine } from './updates.ts';
import { benchEnrolment, benchSearch, benchWearable } from './wearers.ts';

const { values, positionals } = parseArgs({
  options: {
    full: { type: 'boolean', default: false },
    recipe: { type: 'string', multiple: true },
  },
  allowPositionals: true,
});

let headline: Experiment | undefined;

function withHeadline(
  bench: (experiment: Experiment, title: string) => void | Promise<void>,
): Promise<void> {
  return withDataset('gameemo', async (dataset, title) => {
    headline ??= await prepareExperiment(await loadRecipe('galvao-knn'), dataset, {
      withFloat: true,
      reporter: terminal,
    });
    await bench({ ...headline, dataset }, title);
  });
}

const SECTIONS: Record<string, () => void | Promise<void>> = {
  scores: () => withHeadline(benchScores),
  errors: () => withHeadline(benchErrors),
  device: () => withHeadline((experiment, title) => benchDevice(experiment, title, values.full)),
  tuning: benchTuning,
  noise: benchNoisyLine,
  build: () => withDataset('gameemo', async (dataset, title) => benchBuild(dataset, title)),
  features: benchFeatures,
  recipes: () => benchRecipes(values.recipe),
  wearers: async () => {
    await withDataset('eegmat', benchWearable);
    await withHeadline(benchEnrolment);
  },
};

/** These take long, and run only when named. */
const LONG_SECTIONS: typeof SECTIONS = {
  search: () => withDataset('eegmat', benchSearch),
  scale: () => benchScale(),
  host: () => benchHost(),
  fuzz: () => benchFuzz(),
  field: benchField,
  frontend: () => withHeadline(benchFrontEnd),
  budget: () => withHeadline(benchBudget),
  table: benchLargeTable,
};
const ALL = { ...SECTIONS, ...LONG_SECTIONS };

const unknown = positionals.find((name) => !Object.hasOwn(ALL, name));
if (unknown) {
  terminal.fail(`There is no section ${unknown}. Choose from: ${Object.keys(ALL).join(', ')}.`);
  process.exit(2);
}
for (const name of positionals.length > 0 ? positionals : Object.keys(SECTIONS)) await ALL[name]();
