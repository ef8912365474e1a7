import fc from 'fast-check';
import { expect, test } from 'vitest';
import { makeFolds, strictestSplit } from '../../../host/learning/experiments/splits.ts';

/** `subjects` holds, for each person, the number of windows in each of their trials. */
function experimentOf(subjects, plan = { windowSamples: 512, hopSamples: 256, leadSamples: 64 }) {
  const trials = subjects.flatMap((lengths, subject) =>
    lengths.map((length, trial) => ({ subject: `S${subject}`, trial: `T${trial}`, length })),
  );
  const examples = trials.flatMap((trial) =>
    Array.from({ length: trial.length }, (_, window) => ({
      trial,
      window,
      windowsInTrial: trial.length,
    })),
  );
  return { examples, dataset: { path: 'data', trials }, pipeline: { plan } };
}

const people = fc.array(fc.array(fc.integer({ min: 1, max: 30 }), { minLength: 1, maxLength: 4 }), {
  minLength: 2,
  maxLength: 20,
});

test.each(['shuffled', 'blocked', 'trial', 'subject'])(
  '%s holds every window out exactly once',
  (split) => {
    fc.assert(
      fc.property(people, (subjects) => {
        const experiment = experimentOf([...subjects, [40]]);
        const folds = makeFolds(experiment, split, 1);
        const held = folds.flatMap(({ test }) => test);
        expect([held.length, new Set(held).size]).toEqual([
          experiment.examples.length,
          experiment.examples.length,
        ]);
        const unit = {
          shuffled: (e) => e,
          blocked: (e) => e,
          trial: (e) => e.trial,
          subject: (e) => e.trial.subject,
        }[split];
        for (const { train, test } of folds) {
          const out = new Set(test.map(unit));
          expect(train.some((example) => out.has(unit(example)))).toBe(false);
        }
      }),
      { numRuns: 30 },
    );
  },
);

test('blocked holds out contiguous fifths, and no sample is on both sides', () => {
  const plans = fc.record({
    windowSamples: fc.integer({ min: 64, max: 512 }),
    hopSamples: fc.integer({ min: 32, max: 64 }),
    leadSamples: fc.nat(128),
  });
  fc.assert(
    fc.property(plans, (plan) => {
      const folds = makeFolds(experimentOf([[100]], plan), 'blocked', 1);
      folds.forEach(({ train, test }, fifth) => {
        expect(test.map(({ window }) => window)).toEqual(
          Array.from({ length: 20 }, (_, i) => 20 * fifth + i),
        );
        const nearest = Math.min(
          ...train.flatMap((a) => test.map((b) => Math.abs(a.window - b.window))),
        );
        // The gap is wide enough, and no wider.
        expect(nearest * plan.hopSamples).toBeGreaterThanOrEqual(
          plan.windowSamples + plan.leadSamples,
        );
        expect((nearest - 1) * plan.hopSamples).toBeLessThan(plan.windowSamples + plan.leadSamples);
      });
    }),
  );
});

test('the default is the strictest split that the data allows', () => {
  const defaults = [[[9], [9]], [[9, 9]], [[9]]].map((subjects) =>
    strictestSplit(experimentOf(subjects).dataset),
  );
  expect(defaults).toEqual(['subject', 'trial', 'blocked']);
});

test.each([
  ['subject', [[9, 9]], /only one subject/],
  ['trial', [[9]], /only one trial/],
  ['blocked', [[2], [2]], /too short/],
])('a %s split that the data cannot give is refused', (split, subjects, reason) => {
  expect(() => makeFolds(experimentOf(subjects), split, 1)).toThrow(reason);
});
