// Scores the recipe under smaller flash budgets. Shrinking is slow, so only a few folds are used.

import { generateModule } from '../../../../codegen/module.ts';
import {
  type EvaluateOptions,
  type Evaluation,
  runFolds,
} from '../../../learning/evaluation/evaluate.ts';
import { scoreFolds, type TargetScores } from '../../../learning/evaluation/scoring.ts';
import {
  type Fold,
  makeFolds,
  makeTestFolds,
  mergeFolds,
} from '../../../learning/experiments/splits.ts';
import type { Experiment } from '../../../learning/experiments/experiment.ts';
import { quantizeModel, trainModel } from '../../../learning/models/model.ts';
import { silentReporter } from '../../../support/reporter.ts';
import { withProgressLabel, attempt } from './splits.ts';

export interface Size {
  /** Absent for the model that the report is about. */
  budget?: number;
  bytes: number;
  /** How it was shrunk. */
  method?: string;
  targets: Record<string, TargetScores>;
}

export interface SizeCurve {
  /** The largest first. */
  sizes: Size[];
  folds: number;
  windows: number;
  /** The budget that was too small, and why. */
  floor?: { budget: number; reason: string };
}

const BUDGET_COUNT = 3;
const MOST_FOLDS = 5;
export const MOST_OWN_MODELS = 2;
const KIB = 1024;
/** Larger budgets are slow to search, and few microcontrollers have room for them. */
const MOST_BYTES = 1024 * KIB;
/** Windows × features × folds. A larger experiment is scored on only some of its folds. */
const MOST_VALUES = 10_000_000;

/**
 * Round budgets in a geometric series, from the model's size down to about that of its module,
 * which hardly shrinks.
 */
export function budgetsBelow(moduleBytes: number, tableBytes: number): number[] {
  const whole = Math.min(moduleBytes + tableBytes, MOST_BYTES);
  const least = Math.min(1.5 * moduleBytes, moduleBytes + tableBytes / 8);
  const budgets = Array.from({ length: BUDGET_COUNT }, (_, step) => {
    const bytes = whole * (least / whole) ** ((step + 1) / BUDGET_COUNT);
    const grain = bytes < 8 * KIB ? KIB / 4 : KIB;
    return Math.floor((bytes - 1) / grain) * grain;
  });
  return [...new Set(budgets)];
}

function fewFolds(
  experiment: Experiment,
  { split, perSubject, featureCount }: Evaluation,
  options: EvaluateOptions,
): Fold[] {
  const { examples } = experiment;
  if (split === 'test') {
    const quiet = { perSubject, reporter: silentReporter };
    return makeTestFolds(experiment, options.test ?? [], quiet).slice(0, MOST_OWN_MODELS);
  }
  const subjects = [...new Set(examples.map(({ trial }) => trial.subject))];
  const groups = perSubject
    ? subjects
        .slice(0, MOST_OWN_MODELS)
        .map((subject) => examples.filter(({ trial }) => trial.subject === subject))
    : [examples];
  return groups.flatMap((own) => {
    const folds = mergeFolds(
      makeFolds({ ...experiment, examples: own }, split, options.seed),
      MOST_FOLDS,
    );
    return folds.slice(0, Math.ceil(MOST_VALUES / (own.length * featureCount)));
  });
}

/** `model` has the sizes of the model that `chosen` scored. Enrolment is left out. */
export async function scoreSizes(
  experiment: Experiment,
  chosen: Evaluation,
  model: { moduleBytes: number; tableBytes: number },
  options: EvaluateOptions,
): Promise<SizeCurve> {
  const folds = fewFolds(experiment, chosen, options);
  const windows = folds.reduce((sum, { test }) => sum + test.length, 0);
  const within = (flashBudget: number | undefined, label: string): EvaluateOptions => ({
    ...options,
    flashBudget,
    enrolSeconds: undefined,
    reporter: withProgressLabel(`Report: scoring ${label}`, options.reporter),
  });
  const score = async (variant: EvaluateOptions): Promise<Size['targets']> =>
    scoreFolds(experiment.targets, (await runFolds(experiment, folds, variant)).outcomes);

  const isScored = folds.length === chosen.folds && windows === chosen.windows;
  const targets = isScored
    ? chosen.targets
    : await score(within(options.flashBudget, 'fewer folds'));
  const sizes: Size[] = [{ bytes: model.moduleBytes + model.tableBytes, targets }];
  const curve = { sizes, folds: folds.length, windows };
  for (const budget of budgetsBelow(model.moduleBytes, model.tableBytes)) {
    // The best model within a larger budget may fit this one too.
    if (sizes.some(({ bytes }) => bytes <= budget)) continue;
    const variant = within(budget, `within ${budget / KIB} KiB`);
    const run = await attempt(async () => {
      const small = await trainModel(experiment, variant);
      const { wasm, tables } = await generateModule(
        quantizeModel(small),
        variant.flavour ?? 'accelerated',
      );
      const method = small.provenance.shrunk?.method;
      return { budget, bytes: wasm.length + tables.length, method, targets: await score(variant) };
    });
    if ('reason' in run) return { ...curve, floor: { budget, ...run } };
    sizes.push(run.result);
  }
  return curve;
}
