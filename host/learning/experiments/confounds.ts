// Finds a target that only follows the person, the session or the amplifier. A model can then score
// well by recognising that, without learning anything about the target.

import type { Target } from '../../../codegen/plan/plan.ts';
import type { Trial } from '../../data/datasets/dataset.ts';
import type { Amplifier } from '../../data/recordings/amplifier.ts';
import { listed } from '../../support/text/hints.ts';
import { GROUP_KEYS } from './splits.ts';

export type TrialFold = Record<'train' | 'test', Trial[]>;

type Keys<Key> = Map<Trial, Key>;

export interface Confound {
  /** What the target follows, as a message names it. */
  name: string;
  remedy: string;
  groups: Keys<string>;
  /** For a rating: whether it is enough that each group is all high or all low. */
  bySide?: boolean;
}

const AMPLIFIER_FACTS: (keyof Amplifier)[] = ['device', 'rate', 'format', 'channels', 'resolution'];

/** Each fact alone, then all together, since three amplifiers may differ in two facts. */
function amplifierConfounds(amplifiers: Keys<Amplifier>): Confound[] {
  const files = new Set([...amplifiers.keys()].map(({ file }) => file)).size;
  const groupsBy = (facts: (keyof Amplifier)[]): Keys<string> =>
    new Map(
      [...amplifiers].map(([trial, own]) => [trial, facts.map((fact) => own[fact]).join(', ')]),
    );
  // A fact that differs from file to file describes the files, and not an amplifier.
  const divides = (facts: (keyof Amplifier)[]): boolean => {
    const kinds = new Set(groupsBy(facts).values()).size;
    return kinds > 1 && kinds <= files / 2;
  };
  const telling = AMPLIFIER_FACTS.filter(
    (fact) => [...amplifiers.values()].every((own) => own[fact]) && divides([fact]),
  );
  return [...telling.map((fact) => [fact]), telling].filter(divides).map((facts) => {
    const groups = groupsBy(facts);
    const kinds = listed(
      [...new Set(groups.values())].map((kind) => `"${kind}"`),
      3,
    );
    return {
      name: `the amplifier (the files' ${facts.join(' and ')}: ${kinds})`,
      remedy: 'Record every state with each amplifier, or use only one.',
      groups,
      bySide: true,
    };
  });
}

/** The ways to group the trials, in the order in which they are blamed. */
export function possibleConfounds(amplifiers: Keys<Amplifier>): Confound[] {
  const groupsOf = (kind: 'subject' | 'session'): Keys<string> =>
    new Map([...amplifiers.keys()].map((trial) => [trial, GROUP_KEYS[kind](trial)]));
  return [
    {
      name: 'the person',
      remedy:
        'Record each person in several states, or hold whole people out with --split subject.',
      groups: groupsOf('subject'),
    },
    {
      name: 'the session',
      remedy:
        'Record several states in each session, or hold whole sessions out with --split session.',
      groups: groupsOf('session'),
    },
    ...amplifierConfounds(amplifiers),
  ];
}

/**
 * Whether the group alone gives the right answer for at least half of the held-out trials. It does
 * where a fold has one value in each group, and the held-out trial's group is trained on.
 */
export function follows(
  target: Target,
  truths: Keys<number>,
  { groups, bySide }: Confound,
  folds: TrialFold[],
): boolean {
  const valueOf = (trial: Trial): unknown => {
    const truth = truths.get(trial) as number;
    if (!bySide || target.kind !== 'rating') return truth;
    return target.min + truth * (target.max - target.min) > target.threshold;
  };
  if (new Set([...truths.keys()].map(valueOf)).size < 2) return false;
  const given = folds.flatMap(({ train, test }) => {
    const values = new Map<string | undefined, unknown>();
    for (const trial of [...train, ...test]) {
      const group = groups.get(trial);
      if ((values.get(group) ?? valueOf(trial)) !== valueOf(trial)) return [];
      values.set(group, valueOf(trial));
    }
    const trained = new Set(train.map((trial) => groups.get(trial)));
    return test.filter((trial) => trained.has(groups.get(trial)));
  });
  return 2 * given.length >= folds.flatMap(({ test }) => test).length;
}
