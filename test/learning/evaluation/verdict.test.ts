// Verdicts on made-up predictions, where the right answer can be worked out by hand.

import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { judgeFolds } from '../../../host/learning/evaluation/verdict.ts';
import { mean } from '../../../host/reference/float/statistics.ts';
import { Random } from '../../../host/support/random.ts';

const LABEL = { kind: 'class', name: 'label', labels: ['a', 'b', 'c'] };
const RATING = { kind: 'rating', name: 'valence', min: 1, max: 9, threshold: 5 };
const WINDOWS = 10;

const times = (length, make) => Array.from({ length }, (_, at) => make(at));

/** The windows of a trial for each value. By default it is one person's, in a file of its own. */
function windowsOf(values, rowOf = () => ({})) {
  return values.flatMap((value, at) => {
    const row = { file: `${at}.csv`, origin: `line ${at}`, subject: 'p', trial: `t${at}` };
    const trial = { ...row, label: `${value}`, ...rowOf(at) };
    return times(WINDOWS, (window) => ({ trial, window, truth: [value] }));
  });
}

const BY = {
  subject: ({ trial }) => trial.subject,
  session: ({ trial }) => `${trial.subject} ${trial.session}`,
  trial: ({ trial }) => trial,
  block: ({ window }) => window % 2,
};

const foldsBy = (key, windows) =>
  [...new Set(windows.map(key))].map((held) => ({
    train: windows.filter((window) => key(window) !== held),
    test: windows.filter((window) => key(window) === held),
  }));

const perfect = ({ truth }) => truth[0];

function judged(target, folds, predict = perfect, { leaks = [], isTest = false } = {}) {
  const outcomes = folds.map((fold) => {
    const fixed = fold.test.map((window) => [predict(window, fold)]);
    return { ...fold, fixed, float: fixed, unsmoothed: fixed };
  });
  return judgeFolds([target], outcomes, { leaks, isTest })[target.name];
}

const people = (count) =>
  windowsOf(
    times(2 * count, (at) => at % 2),
    (at) => ({ subject: `p${at >> 1}` }),
  );

describe('the guesses', () => {
  test('are at chance where holding a trial out makes its class the rarest', () => {
    const folds = foldsBy(BY.trial, windowsOf(times(12, (at) => at % 3)));
    const { trivial, withoutEeg } = judged(LABEL, folds);
    expect(trivial).toMatchObject({ accuracy: 1 / 3, balancedAccuracy: 1 / 3 });
    expect(withoutEeg).toEqual(trivial);
  });

  test("know a person's own ratings, which a model for each person is not praised for", () => {
    const ratings = times(24, (at) => (at >> 2) / 8 + (at % 4) / 32);
    const windows = windowsOf(ratings, (at) => ({ subject: `p${at >> 2}` }));
    const ownMean = ({ trial }, { train }) =>
      mean(train.filter((other) => other.trial.subject === trial.subject).map(perfect));
    const result = judged(RATING, foldsBy(BY.trial, windows), ownMean);
    expect(result.trivial.pcc).toBe(0);
    expect(result.fixed.pcc).toBeGreaterThan(0.9);
    expect(result.withoutEeg.pcc).toBeCloseTo(result.fixed.pcc, 9);
    expect([result.verdict, result.reason]).toEqual([
      'not shown',
      expect.stringMatching(/without EEG/),
    ]);
  });

  test('know that a rare class is less rare in one session', () => {
    const classes = [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1, 1, 1];
    const windows = windowsOf(classes, (at) => ({ session: `s${at >> 3}` }));
    const { withoutEeg } = judged(LABEL, foldsBy(BY.trial, windows));
    expect(withoutEeg.balancedAccuracy).toBeCloseTo((8 / 13 + 1) / 2, 9);
  });

  test('know the neighbouring trial of a recording', () => {
    const classes = times(16, (at) => at >> 3);
    const windows = windowsOf(classes, (at) => ({ file: 'one.csv', startSeconds: 10 * at }));
    const result = judged(LABEL, foldsBy(BY.trial, windows));
    expect(result.withoutEeg.accuracy).toBeGreaterThan(0.9);
    expect(result.verdict).toBe('not shown');
  });

  test("know the mean of a wearer's enrolled ratings", () => {
    const windows = windowsOf([0, 0.25, 0.75, 1], (at) => ({ subject: `p${at >> 1}` }));
    const folds = foldsBy(BY.subject, windows).map(({ train, test }) => ({
      train,
      enrolled: test.filter(({ window }) => window < 3),
      test: test.filter(({ window }) => window >= 3),
    }));
    const { withoutEeg, verdict, reason } = judged(RATING, folds);
    expect([withoutEeg.mae, verdict]).toEqual([0.125, 'not shown']);
    expect(reason).toMatch(/both sides.*enrolled/);
  });
});

describe('a perfect score', () => {
  const trials = windowsOf(times(12, (at) => at % 3));

  test('is better on enough trials, and still has an interval', () => {
    const { verdict, interval, units } = judged(LABEL, foldsBy(BY.trial, trials));
    expect([verdict, units.kind, units.count]).toEqual(['better', 'trial', 12]);
    expect(interval).toMatchObject({ metric: 'balancedAccuracy', high: 1 });
    expect(interval.low).toBeCloseTo(1 - (1 - 0.025 ** (1 / 12)) * (2 / 3), 9);
  });

  test('shows nothing with a trial, or a recording of one label, on both sides', () => {
    const cut = windowsOf(
      times(12, (at) => at % 3),
      (at) => ({ file: `${at % 3}.csv`, startSeconds: 10 * at }),
    );
    for (const folds of [foldsBy(BY.block, trials), foldsBy(BY.trial, cut)]) {
      const { verdict, reason, withoutEeg } = judged(LABEL, folds);
      expect([verdict, withoutEeg.accuracy]).toEqual(['not shown', 1]);
      expect(reason).toMatch(/recording of one label is on both sides/);
    }
  });

  test('shows nothing where its target leaks', () => {
    const withLeak = (target) =>
      judged(LABEL, foldsBy(BY.trial, trials), perfect, {
        leaks: [{ target, reason: 'It leaks.', remedy: 'Mend it.' }],
      });
    expect(withLeak(undefined).reason).toBe('It leaks. Mend it.');
    expect([undefined, 'label', 'valence'].map((target) => withLeak(target).verdict)).toEqual([
      'not shown',
      'not shown',
      'better',
    ]);
  });

  test.each([2, 3, 4])('on %i people says how many more are needed, rightly', (count) => {
    const verdictOn = (size) => judged(LABEL, foldsBy(BY.subject, people(size)));
    const { verdict, reason, units } = verdictOn(count);
    expect([verdict, units.kind]).toEqual(['not shown', 'subject']);
    expect(reason).toMatch(new RegExp(`${units.more} more (people|person)`));
    expect(verdictOn(count + units.more).verdict).toBe('better');
    expect(verdictOn(count + units.more - 1).verdict).toBe('not shown');
  });

  test('counts the sessions that are held out, and not their trials', () => {
    const windows = windowsOf(
      times(40, (at) => at % 2),
      (at) => ({ session: `s${Math.floor(at / 20)}` }),
    );
    expect(judged(LABEL, foldsBy(BY.session, windows))).toMatchObject({
      verdict: 'not shown',
      units: { kind: 'session', count: 2 },
    });
  });
});

test('many trials do not make up for people who disagree', () => {
  const verdictWhere = (isRight) => {
    const windows = windowsOf(
      times(120, (at) => at % 2),
      (at) => ({ subject: `p${Math.floor(at / 40)}`, isRight: isRight(at) }),
    );
    const predict = ({ trial, truth }) => (trial.isRight ? truth[0] : 1 - truth[0]);
    return judged(LABEL, foldsBy(BY.trial, windows), predict);
  };
  const [even, uneven] = [(at) => at % 40 >= 10, (at) => at >= 30].map(verdictWhere);
  expect([even, uneven].map(({ fixed }) => fixed.accuracy)).toEqual([0.75, 0.75]);
  expect([even.verdict, uneven.verdict]).toEqual(['better', 'not shown']);
  expect(uneven.subjects.map(({ fixed }) => fixed)).toEqual([0.25, 1, 1]);
});

test('about 95% of intervals hold the true score of a model on test data', () => {
  const random = new Random(1);
  const test = people(20);
  const train = windowsOf([0, 1], (at) => ({ file: `other${at}.csv` }));
  const held = times(400, () => {
    const skill = new Map(test.map(({ trial }) => [trial.subject, 0.4 + 0.6 * random.uniform()]));
    const predict = ({ trial, truth }) =>
      random.uniform() < skill.get(trial.subject) ? truth[0] : 1 - truth[0];
    const { low, high } = judged(LABEL, [{ train, test }], predict, { isTest: true }).interval;
    return Number(low <= 0.7 && 0.7 <= high);
  });
  expect(mean(held)).toBeGreaterThan(0.94);
  expect(mean(held)).toBeLessThan(0.995);
});

test('any result is finite, and its verdict agrees with its interval and its guesses', () => {
  const row = fc.record({ value: fc.nat(2), guess: fc.nat(2), subject: fc.nat(5) });
  const cases = [fc.array(row, { minLength: 1, maxLength: 16 }), fc.boolean(), fc.boolean()];
  fc.assert(
    fc.property(...cases, (rows, isRating, isRight) => {
      const scale = isRating ? 0.5 : 1;
      const test = windowsOf(
        rows.map(({ value }) => scale * value),
        (at) => ({ subject: `p${rows[at].subject}`, guess: scale * rows[at].guess }),
      );
      const train = windowsOf([0], () => ({ file: 'other.csv', subject: 'p0' }));
      const predict = isRight ? perfect : ({ trial }) => trial.guess;
      const result = judged(isRating ? RATING : LABEL, [{ train, test }], predict);
      expect(JSON.stringify(result)).not.toMatch(/null|NaN|Infinity|undefined/);
      const { metric, low, high } = result.interval;
      expect(low).toBeLessThan(high);
      expect(result.fixed[metric]).toBeGreaterThanOrEqual(low - 1e-9);
      expect(result.fixed[metric]).toBeLessThanOrEqual(high + 1e-9);
      expect(result.withoutEeg[metric]).toBeGreaterThanOrEqual(result.trivial[metric]);
      expect(result.verdict === 'better').toBe(low > result.withoutEeg[metric]);
    }),
  );
});
