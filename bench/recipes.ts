// A row for each built-in recipe: trained on real data, scored, and verified on the Cortex-M4.

import { grouped } from '../host/text/format.ts';
import { terminal } from '../host/cli/terminal.ts';
import { evaluate } from '../host/evaluation/evaluate.ts';
import type { SplitName } from '../host/evaluation/split-names.ts';
import { prepareStudy } from '../host/learning/examples.ts';
import { quantizeModel, trainModel } from '../host/models/model.ts';
import { BUILT_IN_RECIPES } from '../host/recipes/builtin.ts';
import { loadRecipe } from '../host/recipes/load.ts';
import { prepareStimuli } from '../host/verify/stimuli.ts';
import { cpuSeconds, OPTIONS, printTable, verifyOn, withDataset } from './support.ts';

const CORE_HZ = 64e6;
const VERIFIED_SECONDS = 48;

/** The others run on GAMEEMO, blocked. These need C4 or baseline rows, which only EEGMAT has. */
const ON_EEGMAT: Record<string, SplitName> = {
  'khateeb-svm': 'subject',
  'kumar-mlp': 'blocked',
  'kumar-cnn': 'blocked',
  wearable: 'subject',
};

export async function benchRecipes(only?: string[]): Promise<void> {
  const costs: (string | number)[][] = [];
  const scores: string[][] = [];
  for (const name of only ?? BUILT_IN_RECIPES.map((recipe) => recipe.name)) {
    const recipe = await loadRecipe(name);
    const split = ON_EEGMAT[name] ?? 'blocked';
    await withDataset(name in ON_EEGMAT ? 'eegmat' : 'gameemo', async (dataset, title) => {
      terminal.note(`${name} on ${title}`);
      const started = cpuSeconds();
      // Training alone needs no float features, so this time is an upper bound.
      const study = await prepareStudy(recipe, dataset, { withFloat: true, reporter: terminal });
      const model = await trainModel(study, OPTIONS);
      const seconds = cpuSeconds() - started;

      const plan = quantizeModel(model);
      const limit = Math.max(Math.ceil(VERIFIED_SECONDS / recipe.hopSeconds), 2);
      const stimuli = await prepareStimuli(plan, dataset.trials, { ...OPTIONS, limit });
      const result = await verifyOn('mps2-an386', 'accelerated', plan, model.provenance, stimuli);
      const { mean = NaN, max = NaN } = result.instructionsPerWindow ?? {};
      const share = `${((100 * max) / (CORE_HZ * recipe.hopSeconds)).toFixed(1)}%`;
      const counts = [result.windows, result.mismatches, mean, max];
      const sizes = [result.ramBytes, result.modelBytes, Math.round(seconds)];
      costs.push([name, ...counts.map(grouped), share, ...sizes.map(grouped)]);

      const { targets, featureCount } = await evaluate(study, { ...OPTIONS, split });
      for (const { name: target, kind } of study.targets) {
        const key = kind === 'rating' ? 'pcc' : 'accuracy';
        const figures = Object.values(targets[target]).map((side) => (side[key] ?? NaN).toFixed(3));
        scores.push([name, title, split, String(featureCount), `${target} ${key}`, ...figures]);
      }
    });
  }
  printTable('Recipes on mps2-an386, run under emulation', [
    [
      'recipe',
      'windows',
      'mismatches',
      'instructions: mean',
      'worst',
      'of 64 MHz',
      'RAM bytes',
      'model bytes',
      'training CPU s',
    ],
    ...costs,
  ]);
  printTable('Their scores', [
    ['recipe', 'data', 'split', 'features', 'score', 'float', 'fixed', 'trivial'],
    ...scores,
  ]);
}
