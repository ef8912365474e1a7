// Takes stock of a folder of sessions: what is there, and what more a verdict needs.

import { type Dataset, RATING_NAMES, type Trial } from '../../../data/datasets/dataset.ts';
import { estimateScore, unitsNeeded } from '../../../learning/evaluation/interval.ts';
import type { FoldOutcome } from '../../../learning/evaluation/scoring.ts';
import { GROUP_KEYS } from '../../../learning/experiments/splits.ts';
import { groupBy } from '../../../support/group-by.ts';
import { counted } from '../../../support/text/format.ts';

export interface SessionStock {
  session: string;
  log: string;
  baselineSeconds: number;
  trials: number;
  /** Trials by label; for ratings, how many are low and high on each scale. */
  classes: Record<string, number>;
}

export interface Stock {
  /** Those of this wearer, oldest first. */
  sessions: SessionStock[];
  /** What is missing before a verdict could be "better", a sentence each. */
  needs: string[];
  /** Once nothing is: the logs to learn from and to hold out. */
  verdict?: { train: string; test: string };
}

const MIDDLE_RATING = 5;
const MOST_UNITS = 100;

/** The fewest held-out units with which a perfect score beats guessing, by the verdict's own rule. */
export function leastUnits(kind: 'trial' | 'session', classes: number): number {
  const labels = Array.from({ length: classes }, (_, at) => String(at));
  const output = { name: '', labels, class: ([label]: number[]) => label };
  const sampling = { unit: ({ trial }: Trial) => trial, clusters: [], inflation: () => 1 };
  // A round has each class once: in as many trials, or in one session.
  for (let rounds = 1; ; rounds++) {
    const test = Array.from({ length: rounds * classes }, (_, at) => ({
      trial: { trial: String(kind === 'trial' ? at : Math.floor(at / classes)) },
      truth: [at % classes],
    }));
    const outcome = { test, fixed: test.map(({ truth }) => truth) } as FoldOutcome;
    const estimate = estimateScore(output, [outcome], sampling);
    const { units, chance } = estimate;
    if (unitsNeeded(estimate, chance) === units || units > MOST_UNITS) return units;
  }
}

/** The classes that a trial counts towards, by target. */
function classesOf(trial: Trial): [target: string, name: string][] {
  if (trial.label !== undefined) return [['label', trial.label]];
  return RATING_NAMES.flatMap((name): [string, string][] => {
    const rating = trial[name];
    return rating === undefined
      ? []
      : [[name, `${rating > MIDDLE_RATING ? 'high' : 'low'} ${name}`]];
  });
}

/** For each class that the trials' targets have, how many trials of it a held-out session needs. */
function quotasOf(trials: Trial[]): Map<string, number> {
  const targets = groupBy(trials.flatMap(classesOf), ([target]) => target);
  return new Map(
    [...targets].flatMap(([target, uses]) => {
      const names =
        target === 'label'
          ? [...new Set(uses.map(([, name]) => name))]
          : [`low ${target}`, `high ${target}`];
      const classes = Math.max(2, names.length);
      const quota = leastUnits('trial', classes) / classes;
      return names.map((name): [string, number] => [name, quota]);
    }),
  );
}

function sessionStock({ baselines }: Dataset, trials: Trial[]): SessionStock {
  const [{ subject, session = '', origin }] = trials;
  const whole = [...groupBy(trials, GROUP_KEYS.trial).values()].map(([first]) => first);
  const classes = groupBy(whole.flatMap(classesOf), ([, name]) => name);
  const baselineSeconds = baselines
    .filter((row) => row.subject === subject && row.session === session)
    .reduce((sum, { startSeconds = 0, endSeconds = 0 }) => sum + endSeconds - startSeconds, 0);
  return {
    session,
    log: origin.replace(/ line \d+$/, ''),
    baselineSeconds: Math.round(baselineSeconds),
    trials: whole.length,
    classes: Object.fromEntries([...classes].map(([name, { length }]) => [name, length]).sort()),
  };
}

/** `dataset` was read from logs. */
export function takeStock(dataset: Dataset, subject: string): Stock {
  const trials = dataset.trials.filter(
    (trial) => trial.subject.toLowerCase() === subject.toLowerCase() && classesOf(trial).length > 0,
  );
  const sessions = [...groupBy(trials, ({ session }) => session).values()].map((own) =>
    sessionStock(dataset, own),
  );
  const newest = sessions.at(-1);
  if (!newest) return { sessions, needs: ['Labelled trials. Record with --cues, or add markers.'] };

  const quotas = quotasOf(trials.filter(({ session }) => session === newest.session));
  const countIn = ({ classes }: SessionStock, name: string): number =>
    Object.hasOwn(classes, name) ? classes[name] : 0;
  const short = [...quotas].filter(([name, quota]) => countIn(newest, name) < quota);
  const earlier = sessions
    .slice(0, -1)
    .findLast((session) => [...quotas.keys()].every((name) => countIn(session, name) > 0));
  const needs: string[] = [];
  if (quotas.size < 2) needs.push('A second label. One class leaves nothing to learn.');
  if (short.length > 0) {
    const lacks = short.map(
      ([name, quota]) => `${quota} of ${name} (${newest.session} has ${countIn(newest, name)})`,
    );
    needs.push(`A session to hold out with more trials: at least ${lacks.join(', ')}.`);
  }
  if (!earlier) {
    const crossValidated = counted(leastUnits('session', 2), 'session');
    needs.push(
      'Another session with the same cues, to hold out. Take the electrodes off in between. ' +
        `To show that a model works from day to day in general takes at least ${crossValidated}.`,
    );
  }
  const verdict =
    earlier && needs.length === 0 ? { train: earlier.log, test: newest.log } : undefined;
  return { sessions, needs, verdict };
}
