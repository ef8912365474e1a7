// How often the verdict is "better" on synthetic data whose right verdict is known.

import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Trial } from '../host/data/datasets/dataset.ts';
import { openDataset } from '../host/data/open-dataset.ts';
import { evaluate, type EvaluateOptions } from '../host/learning/evaluation/evaluate.ts';
import type { TargetResult } from '../host/learning/evaluation/verdict.ts';
import {
  examplesFrom,
  type Experiment,
  prepareExperiment,
} from '../host/learning/experiments/experiment.ts';
import { targetsOf } from '../host/learning/experiments/targets.ts';
import { loadRecipe, parseRecipe } from '../host/learning/recipes/load.ts';
import type { Recipe } from '../host/learning/recipes/recipe.ts';
import { mean } from '../host/reference/float/statistics.ts';
import { Random } from '../host/support/random.ts';
import { silentReporter } from '../host/support/reporter.ts';
import { type Design, EFFECT, NOISE, writeDesign } from './designs.ts';
import { OPTIONS, printTable } from './support.ts';

const QUIET = { seed: 1, reporter: silentReporter, withFloat: true };
const MOST_FALSE = 0.05;
const LEAST_FOUND = 0.95;

/** Noise can take any labels, so one dataset's features serve several ways of labelling it. */
type Labeller = (trial: Trial, design: Design, random: Random) => Partial<Trial>;

const numberIn = (name: string): number => Number(name.slice(1));

const LABELLERS = {
  classes: ({ trial }, { alpha }) => ({ label: 'abc'[numberIn(trial) % alpha.length] }),
  // The rare class has a third of the odd-numbered people's trials, and a sixth of the others'.
  'unbalanced classes': ({ subject, session, trial }) => {
    const isRare = trial === 't0' && (numberIn(subject) % 2 === 1 || session === 's1');
    return { label: isRare ? 'a' : 'b' };
  },
  // Each person has a level of their own, which a model can learn without reading a mood.
  ratings: ({ subject }, _, random) => ({
    valence: numberIn(subject) / 2 + 1 + 5 * random.uniform(),
  }),
  'classes in long runs': ({ trial }) => ({ label: 'ab'[(numberIn(trial) >> 2) % 2] }),
} satisfies Record<string, Labeller>;

const WAYS = {
  subject: { split: 'subject' },
  session: { split: 'session' },
  trial: { split: 'trial' },
  blocked: { split: 'blocked' },
  shuffled: { split: 'shuffled' },
  '--per-subject': { perSubject: true, split: 'session' },
  '--enroll': { enrolSeconds: 4 },
  '--test': {},
} satisfies Record<string, Partial<EvaluateOptions>>;

type Way = keyof typeof WAYS;

interface Case {
  name: string;
  design: Design;
  /** Changes to `li-knn` that leave its features as they are. */
  recipe?: object;
  labellers: (keyof typeof LABELLERS)[];
  ways: Way[];
}

const UNCALIBRATED = { calibration: undefined };
const LINEAR = { ...UNCALIBRATED, model: { kind: 'linear', classWeight: 'balanced' } };
const GROUP = { people: 6, sessions: 2, trials: 3, seconds: 12, alpha: [0, 0, 0] };

const CASES: Case[] = [
  { name: 'effect', design: EFFECT, labellers: ['classes'], ways: ['trial', '--test'] },
  {
    name: 'noise',
    design: NOISE,
    labellers: ['classes', 'ratings'],
    ways: ['trial', 'blocked', 'shuffled', '--test'],
  },
  {
    name: 'noise, 6 trials',
    design: { trials: 6, seconds: 12, alpha: [0, 0] },
    recipe: UNCALIBRATED,
    labellers: ['classes'],
    ways: ['trial', '--test'],
  },
  {
    name: 'noise, 48 trials',
    design: { trials: 48, seconds: 6, alpha: [0, 0] },
    recipe: UNCALIBRATED,
    labellers: ['classes'],
    ways: ['trial'],
  },
  {
    name: 'noise, one drifting recording',
    design: { trials: 16, seconds: 8, alpha: [0, 0], isUncut: true },
    recipe: { ...UNCALIBRATED, smoothingWindows: 3 },
    labellers: ['classes', 'classes in long runs'],
    ways: ['trial'],
  },
  {
    name: 'noise, 6 people',
    design: GROUP,
    recipe: UNCALIBRATED,
    labellers: ['classes', 'unbalanced classes', 'ratings'],
    ways: [
      'subject',
      'session',
      'trial',
      'blocked',
      'shuffled',
      '--per-subject',
      '--enroll',
      '--test',
    ],
  },
  {
    name: 'noise, 12 people, linear',
    design: { people: 12, trials: 2, seconds: 12, alpha: [0, 0] },
    recipe: LINEAR,
    labellers: ['classes', 'ratings'],
    ways: ['subject', '--test'],
  },
];

/** The trials are changed in place, since the source of features knows them by identity. */
function relabelled(
  experiment: Experiment,
  labeller: Labeller,
  design: Design,
  random: Random,
): Experiment {
  const { recipe, dataset } = experiment;
  for (const trial of dataset.trials)
    Object.assign(trial, { label: undefined, valence: undefined }, labeller(trial, design, random));
  const targets = targetsOf(recipe, dataset);
  const examples = experiment.examples.map((example) => ({
    ...example,
    truth: targets.map(({ truthOf }) => truthOf(example.trial)),
  }));
  return { ...experiment, targets: targets.map(({ target }) => target), examples };
}

/** Each seed's results, by labelling and way of scoring. A seed's test data is the seed before's. */
async function runCase(
  { name, design, labellers, ways }: Case,
  recipe: Recipe,
  seeds: number,
  scratch: string,
): Promise<Map<string, TargetResult[]>> {
  const results = new Map<string, TargetResult[]>();
  const datasetOf = (seed: number): ReturnType<typeof openDataset> =>
    openDataset(writeDesign(join(scratch, `${seed}`), design, seed));
  // One compiled module computes the features of every seed.
  const first = await prepareExperiment(recipe, await datasetOf(0), QUIET);
  let earlier = first;
  for (let seed = 1; seed <= seeds; seed++) {
    OPTIONS.reporter.progress(name, seed, seeds);
    const dataset = await datasetOf(seed);
    const fresh = { ...first, dataset };
    const current = { ...fresh, examples: await examplesFrom(fresh, dataset, QUIET) };
    const random = new Random(-seed);
    for (const labels of labellers) {
      const [experiment, other] = [current, earlier].map((one) =>
        relabelled(one, LABELLERS[labels], design, random),
      );
      for (const way of ways) {
        const test = way === '--test' ? other.examples : undefined;
        const { evaluation } = await evaluate(experiment, { ...QUIET, ...WAYS[way], test });
        const key = `${labels}\t${way}`;
        results.set(key, [...(results.get(key) ?? []), ...Object.values(evaluation.targets)]);
      }
    }
    await rm(join(scratch, `${seed - 1}`), { recursive: true });
    earlier = current;
  }
  return results;
}

/** Fails if noise is called better too often, or the effect too seldom. */
export async function benchVerdicts(seeds: number): Promise<void> {
  const scratch = await mkdtemp(join(tmpdir(), 'eegforge-bench-'));
  const usual = { ...(await loadRecipe('li-knn')), targets: { as: 'exact' } };
  const percent = (share: number): string => `${(100 * share).toFixed(1)}%`;
  const rows: string[][] = [];
  try {
    for (const [index, known] of CASES.entries()) {
      const recipe = parseRecipe({ ...usual, ...known.recipe }, known.name);
      for (const [key, results] of await runCase(known, recipe, seeds, join(scratch, `${index}`))) {
        const better = mean(results.map(({ verdict }) => Number(verdict === 'better')));
        const score = mean(results.map(({ fixed, interval }) => fixed[interval.metric] ?? 0));
        const covered = mean(
          results.map(({ interval: { low, high } }) => Number(low <= score && score <= high)),
        );
        if (known.design === EFFECT ? better < LEAST_FOUND : better > MOST_FALSE)
          process.exitCode = 1;
        rows.push([
          known.name,
          ...key.split('\t'),
          percent(better),
          score.toFixed(2),
          percent(covered),
        ]);
      }
    }
  } finally {
    await rm(scratch, { recursive: true });
  }
  printTable(`Verdicts on synthetic data, over ${seeds} seeds`, [
    ['data', 'labels', 'scored by', 'better', 'mean score', 'intervals that hold it'],
    ...rows,
  ]);
}
