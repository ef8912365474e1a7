// The scores of guesses that read no EEG. A model has shown something only if it beats them.

import type { Trial } from '../../data/datasets/dataset.ts';
import { recordingKey, sessionKey } from '../../data/datasets/sessions.ts';
import { groupBy } from '../../support/group-by.ts';
import type { Example } from '../experiments/experiment.ts';
import {
  bestOf,
  type FoldOutcome,
  type ScoredOutput,
  type Scores,
  scoresOf,
  trivialScores,
} from './scoring.ts';

/** The windows of one trial, which all have the same true values. */
interface Labelled {
  trial: Trial;
  truth: number[];
  windows: number;
  subject: string;
  session: string;
  recording: string;
}

/** Picks, from the trials whose labels a model was given, those to guess a held-out trial from. */
type Relatives = (heldOut: Labelled, known: Labelled[]) => Labelled[];

const same =
  (group: 'subject' | 'session' | 'recording'): Relatives =>
  (heldOut, known) =>
    known.filter((other) => other[group] === heldOut[group]);

/** A signal drifts, so a model can tell which trial of a recording is closest in time. */
const nearestInTime: Relatives = (heldOut, known) => {
  const apart = ({ trial }: Labelled): number =>
    Math.abs((trial.startSeconds ?? 0) - (heldOut.trial.startSeconds ?? 0));
  const own = same('recording')(heldOut, known);
  const least = Math.min(...own.map(apart));
  return own.filter((other) => apart(other) === least);
};

/** From the widest group to the narrowest. A trial with no relatives in one uses the one before. */
const GROUPS = [same('subject'), same('session'), same('recording'), nearestInTime];

/** Enrolment belongs to a wearer, who will use it on other recordings than the enrolled ones. */
const ENROLLED_GROUPS = [same('subject')];

/** The labels that the model of one held-out trial was given. */
export interface Knowledge {
  heldOut: Labelled;
  trained: Labelled[];
  /** Those trained on, and those enrolled. */
  everyone: Labelled[];
  /** For each group. */
  relatives: Labelled[][];
}

export function knowledgeOf(outcomes: FoldOutcome[]): Knowledge[] {
  const names = new Map<Trial, Pick<Labelled, 'subject' | 'session' | 'recording'>>();
  const byTrial = (examples: Example[]): Labelled[] =>
    Array.from(
      groupBy(examples, ({ trial }) => trial),
      ([trial, own]) => {
        // A subject's name may differ in case between the training data and the test data.
        const subject = trial.subject.toLowerCase();
        const groups = names.get(trial) ?? {
          subject,
          session: sessionKey({ ...trial, subject }),
          recording: recordingKey(trial),
        };
        names.set(trial, groups);
        return { trial, truth: own[0].truth, windows: own.length, ...groups };
      },
    );
  return outcomes.flatMap(({ train, test, enrolled }) => {
    const trained = byTrial(train);
    const everyone = [...trained, ...byTrial(enrolled ?? [])];
    return byTrial(test).map((heldOut) => {
      let wider = everyone;
      const relatives = (enrolled ? ENROLLED_GROUPS : GROUPS).map((group) => {
        const own = group(heldOut, everyone);
        return (wider = own.length > 0 ? own : wider);
      });
      return { heldOut, trained, everyone, relatives };
    });
  });
}

function windowsByClass(trials: Labelled[], output: ScoredOutput): number[] {
  const counts = output.labels.map(() => 0);
  for (const { truth, windows } of trials) counts[output.class(truth)] += windows;
  return counts;
}

function meanRating(trials: Labelled[], rating: (truth: number[]) => number): number {
  let [sum, count] = [0, 0];
  for (const { truth, windows } of trials) {
    sum += rating(truth) * windows;
    count += windows;
  }
  return sum / count;
}

/**
 * For each score, the best that the trivial guess or a guess from any group gets. A group's guess
 * is its mean rating and its commonest class. It is also tried with classes weighted by their
 * rarity, which suits balanced accuracy.
 */
export function scoresWithoutEeg(knowledge: Knowledge[], output: ScoredOutput): Scores {
  const { rating } = output;
  const perWindow = <Value>(ofTrial: (known: Knowledge) => Value): Value[] =>
    knowledge.flatMap((known) => new Array<Value>(known.heldOut.windows).fill(ofTrial(known)));
  const truth = perWindow(({ heldOut }) => heldOut.truth);
  const guesses = [trivialScores(output, truth)];
  for (const group of knowledge[0].relatives.keys()) {
    const ratings = rating && perWindow(({ relatives }) => meanRating(relatives[group], rating));
    for (const isWeighted of [false, true]) {
      const classes = perWindow(({ everyone, relatives }) => {
        const overall = isWeighted ? windowsByClass(everyone, output) : [];
        const shares = windowsByClass(relatives[group], output).map(
          (count, index) => count / (overall[index] || 1),
        );
        return shares.indexOf(Math.max(...shares));
      });
      guesses.push(scoresOf(output, truth, { ratings, classes }));
    }
  }
  return bestOf(guesses);
}
