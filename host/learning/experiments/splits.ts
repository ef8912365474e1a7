// Splits an experiment's windows into cross-validation folds. Each window is held out exactly once.

import type { Plan } from '../../../codegen/plan/plan.ts';
import type { Trial } from '../../data/datasets/dataset.ts';
import { hasSeveralSessions, sessionKey, trialKey } from '../../data/datasets/sessions.ts';
import type { Example, Experiment } from './experiment.ts';
import { InputError } from '../../support/errors.ts';
import { groupBy } from '../../support/group-by.ts';
import { Random } from '../../support/random.ts';
import type { Reporter } from '../../support/reporter.ts';
import { listed } from '../../support/text/hints.ts';
import type { SplitName } from './split-names.ts';

export interface Fold {
  train: Example[];
  test: Example[];
}

type Splittable = Pick<Experiment, 'examples' | 'dataset' | 'pipeline'>;

const RANDOM_FOLDS = 10;
export const BLOCKS = 5;

/** Up to this many groups are left out one at a time; more are shuffled into folds. */
const MAX_LEAVE_ONE_OUT = 40;

/** For each split that holds out whole trials, the group that a trial belongs to. */
export const GROUP_KEYS = {
  subject: (trial: Trial) => trial.subject,
  session: sessionKey,
  trial: (trial: Trial) => trialKey({ ...trial, trial: trial.partOf ?? trial.trial }),
};

export type GroupSplit = keyof typeof GROUP_KEYS;

export function groupCount(trials: Trial[], split: GroupSplit): number {
  return new Set(trials.map(GROUP_KEYS[split])).size;
}

/** The default split: the strictest that the dataset has enough groups for. */
export function strictestSplit({ trials }: Experiment['dataset'], perSubject = false): SplitName {
  const pools = perSubject ? [...groupBy(trials, GROUP_KEYS.subject).values()] : [trials];
  const hasEnough = (split: GroupSplit): boolean =>
    pools.every((pool) => groupCount(pool, split) > 1);
  return (['subject', 'session', 'trial'] as const).find(hasEnough) ?? 'blocked';
}

export function makeFolds(experiment: Splittable, split: SplitName, seed: number): Fold[] {
  const all = split === 'blocked' ? blocked(experiment) : byGroup(experiment, split, seed);
  const folds = all.filter(({ test }) => test.length > 0);
  // With one session each, holding out sessions would be the subject split under another name.
  const lacksSessions =
    split === 'session' && !hasSeveralSessions(experiment.examples.map(({ trial }) => trial));
  if (lacksSessions || folds.some(({ train }) => train.length === 0)) {
    const reasons = {
      subject: 'it has only one subject. Use --split session, trial or blocked',
      session:
        'nobody in it has more than one session. Name the sessions in a manifest column session, or use another --split',
      trial: 'it has only one trial. Use --split blocked',
      blocked: 'its trials are too short to hold a fifth out with a gap. Use longer recordings',
      shuffled: 'it has only one window. Use longer recordings',
    };
    throw new InputError(
      `${experiment.dataset.path} cannot give a ${split} split: ${reasons[split]}.`,
    );
  }
  return folds;
}

/** The folds of each subject's own windows, one subject after another. */
export function makeSubjectFolds(experiment: Splittable, split: SplitName, seed: number): Fold[] {
  if (split === 'subject') {
    throw new InputError(
      'A model for each subject cannot hold that subject out. Use --split session, trial or blocked.',
    );
  }
  return [...new Set(experiment.examples.map(({ trial }) => trial.subject))].flatMap((subject) => {
    const examples = experiment.examples.filter(({ trial }) => trial.subject === subject);
    const dataset = {
      ...experiment.dataset,
      path: `Subject ${subject} of ${experiment.dataset.path}`,
    };
    return makeFolds({ ...experiment, dataset, examples }, split, seed);
  });
}

/**
 * The fold that scores a separate dataset. With `perSubject`, a fold for each subject who is in
 * both datasets.
 */
export function makeTestFolds(
  { examples, dataset }: Splittable,
  test: Example[],
  { perSubject, reporter }: { perSubject?: boolean; reporter: Reporter },
): Fold[] {
  if (!perSubject) return [{ train: examples, test }];
  const [trained, tested] = [examples, test].map((side) =>
    groupBy(side, ({ trial }) => trial.subject.toLowerCase()),
  );
  const [untested, untrained] = [
    [trained, tested],
    [tested, trained],
  ].map(([side, other]) =>
    listed([...side].flatMap(([key, own]) => (other.has(key) ? [] : own[0].trial.subject))),
  );
  const folds = [...tested].flatMap(([key, own]) => {
    const train = trained.get(key);
    return train ? [{ train, test: own }] : [];
  });
  if (folds.length === 0) {
    throw new InputError(
      `--per-subject scores each subject on their own test data, but ${dataset.path} has ${untested}, and the test data has ${untrained}. Give a person one name in both, or leave out --per-subject.`,
    );
  }
  if (untested)
    reporter.warn(`Not scored, since the test data has nothing of theirs: ${untested}.`);
  if (untrained)
    reporter.warn(
      `Not scored, since ${dataset.path} has nothing of theirs to train on: ${untrained}.`,
    );
  return folds;
}

/**
 * Merges folds until there are at most `most`. A merged fold trains only on the windows that all of
 * its parts train on, so it leaks no more than they do.
 */
export function mergeFolds(folds: Fold[], most: number): Fold[] {
  return folds.slice(0, most).map((_, merged) =>
    folds
      .filter((_, at) => at % most === merged)
      .reduce((a, b) => {
        const allowed = new Set(b.train);
        return { train: a.train.filter((row) => allowed.has(row)), test: [...a.test, ...b.test] };
      }),
  );
}

function byGroup(
  { examples }: Splittable,
  split: Exclude<SplitName, 'blocked'>,
  seed: number,
): Fold[] {
  const keys: unknown[] =
    split === 'shuffled' ? examples : examples.map(({ trial }) => GROUP_KEYS[split](trial));
  const groups = [...new Set(keys)];
  const shuffled = split === 'shuffled' || groups.length > MAX_LEAVE_ONE_OUT;
  if (shuffled) new Random(seed).shuffle(groups);
  const foldCount = shuffled ? RANDOM_FOLDS : groups.length;
  const foldOf = new Map(groups.map((group, index) => [group, index % foldCount]));
  return Array.from({ length: foldCount }, (_, fold) => ({
    train: examples.filter((_, row) => foldOf.get(keys[row]) !== fold),
    test: examples.filter((_, row) => foldOf.get(keys[row]) === fold),
  }));
}

/** Windows up to this many hops apart share samples, counting the filters' lead-in. */
export function gapWindows({ windowSamples, leadSamples, hopSamples }: Plan): number {
  return Math.ceil((windowSamples + leadSamples) / hopSamples) - 1;
}

/** Holds out each fifth of every trial in turn. Windows that overlap it are not trained on. */
function blocked({ examples, pipeline: { plan } }: Splittable): Fold[] {
  const gap = gapWindows(plan);
  return Array.from({ length: BLOCKS }, (_, block) => {
    const within = ({ window, windowsInTrial }: Example, margin: number): boolean => {
      const [first, end] = [block, block + 1].map((edge) =>
        Math.floor((edge * windowsInTrial) / BLOCKS),
      );
      return first < end && first - margin <= window && window < end + margin;
    };
    return {
      train: examples.filter((example) => !within(example, gap)),
      test: examples.filter((example) => within(example, 0)),
    };
  });
}
