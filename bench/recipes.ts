// Rows for each built-in recipe: trained on real data, scored, and verified on each kind of core.

import type { Plan } from '../codegen/plan/plan.ts';
import { findBoard } from '../host/device/boards/board.ts';
import { buildPlan } from '../host/device/bundles/build.ts';
import { openEmulator, using } from '../host/tasks/steps/board.ts';
import { terminal } from '../host/entry/cli/output/terminal.ts';
import { evaluate } from '../host/learning/evaluation/evaluate.ts';
import type { SplitName } from '../host/learning/experiments/split-names.ts';
import { prepareExperiment, type Experiment } from '../host/learning/experiments/experiment.ts';
import { quantizeModel, trainModel } from '../host/learning/models/model.ts';
import type { Provenance } from '../host/learning/models/provenance.ts';
import { measureCosts } from '../host/tasks/costs/breakdown.ts';
import { BUILT_IN_RECIPES } from '../host/learning/recipes/builtin.ts';
import { loadRecipe } from '../host/learning/recipes/load.ts';
import { CheckError } from '../host/support/errors.ts';
import { grouped } from '../host/support/text/format.ts';
import { windowCost } from '../host/tasks/verification/compare.ts';
import { prepareTestSignals, type TestSignals } from '../host/tasks/verification/test-signals.ts';
import { flashAndVerify } from '../host/tasks/verification/verify.ts';
import { withDataset } from './datasets.ts';
import { cpuSeconds, OPTIONS, printTable } from './support.ts';

const METERED_BOARD = 'mps2-an386';
/** Seconds of signal to verify on each. The slower emulators get fewer. */
const BOARDS = { [METERED_BOARD]: 48, riscv32: 48, pico: 16, nrf52840: 16 };
const METERED_WINDOWS = 4;

/**
 * Recipes that need C4 or baselines run on EEGMAT, with these splits; the rest on GAMEEMO, blocked.
 */
const ON_EEGMAT: Record<string, SplitName> = {
  'khateeb-svm': 'subject',
  'kumar-mlp': 'blocked',
  'kumar-cnn': 'blocked',
  wearable: 'subject',
};

const COST_COLUMNS = [
  'windows',
  'mismatches',
  'mean',
  'worst',
  'RAM',
  'stack',
  'its bound',
  'model',
  'interpreted',
];

/**
 * The cells under `COST_COLUMNS`. A mismatch, or a stack above its bound, makes the benchmark fail.
 */
async function costsOn(
  name: string,
  plan: Plan,
  provenance: Provenance,
  windows: (limit: number, trials?: number) => Promise<TestSignals>,
  limit: number,
): Promise<string[]> {
  const board = findBoard(name);
  const { bundle } = await buildPlan(plan, provenance, board, 'accelerated');
  return using(openEmulator(board, { reporter: terminal }), async ({ device }) => {
    const options = { source: plan.recipe, reporter: terminal };
    const result = await flashAndVerify(device, bundle, await windows(limit), options);
    const { stackBytes } = await device.status();
    if (result.mismatches > 0 || stackBytes > bundle.needs.stackBytes) process.exitCode = 1;
    const cost = windowCost(result);
    const metered =
      name === METERED_BOARD &&
      (await measureCosts(device, await windows(METERED_WINDOWS, 1), terminal));
    return [
      ...[result.windows, result.mismatches].map(grouped),
      ...(cost ? [cost.mean, cost.max].map(grouped) : ['', '']),
      ...[result.ramBytes, stackBytes, bundle.needs.stackBytes, result.modelBytes].map(grouped),
      metered ? `${(100 * metered.interpreter.share).toFixed(1)}%` : '',
    ];
  });
}

function refusal(error: unknown): string[] {
  if (!(error instanceof CheckError)) throw error;
  terminal.note(error.message);
  return COST_COLUMNS.map((_, at) => (at === 0 ? 'does not fit' : ''));
}

async function scoreRows(experiment: Experiment, split: SplitName): Promise<string[][]> {
  const { evaluation } = await evaluate(experiment, { ...OPTIONS, split });
  const { targets, featureCount } = evaluation;
  return experiment.targets.map(({ name, kind }) => {
    const key = kind === 'rating' ? 'pcc' : 'accuracy';
    const figures = Object.values(targets[name]).map((side) => (side[key] ?? NaN).toFixed(3));
    return [split, String(featureCount), `${name} ${key}`, ...figures];
  });
}

export async function benchRecipes(only?: string[]): Promise<void> {
  const costs: string[][] = [];
  const scores: string[][] = [];
  for (const name of only ?? BUILT_IN_RECIPES.map((recipe) => recipe.name)) {
    const recipe = await loadRecipe(name);
    await withDataset(name in ON_EEGMAT ? 'eegmat' : 'gameemo', async (dataset, title) => {
      terminal.note(`${name} on ${title}`);
      const started = cpuSeconds();
      // Training alone needs no float features, so this time is an upper bound.
      const experiment = await prepareExperiment(recipe, dataset, {
        withFloat: true,
        reporter: terminal,
      });
      const model = await trainModel(experiment, OPTIONS);
      const trainingSeconds = (cpuSeconds() - started).toFixed(0);

      const plan = quantizeModel(model);
      const windows = (limit: number, trials?: number): Promise<TestSignals> =>
        prepareTestSignals(plan, dataset.trials.slice(0, trials), { ...OPTIONS, limit });
      for (const [board, seconds] of Object.entries(BOARDS)) {
        const limit = Math.max(Math.ceil(seconds / recipe.hopSeconds), 2);
        const cells = await costsOn(board, plan, model.provenance, windows, limit).catch(refusal);
        costs.push([name, board, ...cells]);
      }
      for (const row of await scoreRows(experiment, ON_EEGMAT[name] ?? 'blocked'))
        scores.push([name, title, trainingSeconds, ...row]);
    });
  }
  printTable("Recipes, run under emulation; costs in the board's unit, sizes in bytes", [
    ['recipe', 'board', ...COST_COLUMNS],
    ...costs,
  ]);
  printTable('Their scores', [
    ['recipe', 'data', 'training CPU s', 'split', 'features', 'score', 'float', 'fixed', 'trivial'],
    ...scores,
  ]);
}
