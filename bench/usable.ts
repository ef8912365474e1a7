// How often a board calls a prediction usable: on clean recordings of people whom the model has not
// met, and on the same recordings with a fault added. A calibration is always of the clean signal.

import { generateDesktopModule } from '../codegen/module.ts';
import type { Dataset } from '../host/data/datasets/dataset.ts';
import { SegmentReader } from '../host/data/datasets/segments.ts';
import { predictFixed } from '../host/learning/evaluation/predictors.ts';
import { limitsFor, prepareExperiment } from '../host/learning/experiments/experiment.ts';
import { makeFolds } from '../host/learning/experiments/splits.ts';
import { fitHeads } from '../host/learning/heads/heads.ts';
import { loadRecipe } from '../host/learning/recipes/load.ts';
import { toCounts } from '../host/pipeline/encoding.ts';
import { FIXED_FEATURES } from '../host/pipeline/extraction/extractor.ts';
import { readRuns } from '../host/pipeline/extraction/signals.ts';
import { signalReasons } from '../host/reference/integer/usability.ts';
import { groupBy } from '../host/support/group-by.ts';
import { Random } from '../host/support/random.ts';
import { withDataset } from './datasets.ts';
import { type Fault, NOTICED_FAULTS, SUBTLE_FAULTS } from './faults.ts';
import type { DatasetName } from './subsets.ts';
import { OPTIONS, printTable } from './support.ts';

const SIGNALS: Record<string, Fault> = {
  clean: (clean) => clean,
  ...NOTICED_FAULTS,
  ...SUBTLE_FAULTS,
};
/** Faults are added to this much of each trial. The clean signal is judged whole. */
const FAULTY_SECONDS = 20;
const [LEAST_CLEAN, MOST_FAULTY] = [0.9, 0.1];

const CASES: [recipe: string, DatasetName, channels?: string[]][] = [
  ['galvao-knn', 'gameemo'],
  ['li-knn', 'gameemo', ['F3', 'F4', 'O1', 'O2']],
  ['wearable', 'eegmat'],
  ['wearable-auto', 'sam40'],
];

/** The usable share of the windows, for each of `SIGNALS`. */
async function usableShares(
  recipe: string,
  dataset: Dataset,
  channels: string[] | undefined,
): Promise<number[]> {
  const options = { ...OPTIONS, channels };
  const experiment = await prepareExperiment(await loadRecipe(recipe), dataset, options);
  const { plan } = experiment.pipeline;
  const extract = FIXED_FEATURES.start({ plan, ...(await generateDesktopModule(plan)) });
  const reader = new SegmentReader(OPTIONS.reporter);
  const random = new Random(OPTIONS.seed);
  const reasons = Object.keys(SIGNALS).map((): number[] => []);
  for (const { train, test } of makeFolds(experiment, 'subject', OPTIONS.seed)) {
    const heads = fitHeads(experiment, train, OPTIONS);
    const limits = limitsFor(experiment, train);
    for (const [trial, [example]] of groupBy(test, ({ trial }) => trial)) {
      const [{ microvolts }] = await readRuns(reader, trial, plan);
      const start = microvolts.map((all) => all.subarray(0, FAULTY_SECONDS * plan.sampleRate));
      Object.values(SIGNALS).forEach((fault, index) => {
        const signal = fault(index === 0 ? microvolts : start, plan.sampleRate, random);
        const { rows, checks } = extract(toCounts(plan, signal));
        const windows = rows.map((fixed) => ({ ...example, fixed }));
        const { novelties } = predictFixed(experiment, heads, windows);
        reasons[index].push(...checks.map((own, at) => signalReasons(limits, own, novelties[at])));
      });
    }
  }
  return reasons.map((all) => all.filter((bits) => bits === 0).length / all.length);
}

/** Fails if too few clean windows are usable, or too many with a fault that must be noticed. */
export async function benchUsable(): Promise<void> {
  const rows = [['signal'], ...Object.keys(SIGNALS).map((name) => [name])];
  for (const [recipe, name, channels] of CASES) {
    await withDataset(name, async (dataset, title) => {
      const shares = await usableShares(recipe, dataset, channels);
      const noticed = shares.slice(1, 1 + Object.keys(NOTICED_FAULTS).length);
      if (shares[0] < LEAST_CLEAN || Math.max(...noticed) > MOST_FAULTY) process.exitCode = 1;
      const cells = shares.map((share) => `${(100 * share).toFixed(1)}%`);
      [`${recipe}, ${title}`, ...cells].forEach((cell, row) => rows[row].push(cell));
    });
  }
  printTable('Usable windows, on the subject split; the faults are synthetic', rows);
}
