import { expect, test } from 'vitest';
import { classScores, ratingScores } from '../../../host/learning/experiments/metrics.ts';
import { scoreFolds } from '../../../host/learning/evaluation/scoring.ts';

const close = (scores) =>
  Object.fromEntries(Object.entries(scores).map(([key, value]) => [key, expect.closeTo(value, 9)]));

test('scores of ratings', () => {
  expect(ratingScores([0, 0.5, 1], [0.5, 0, 1])).toEqual(
    close({ pcc: 0.5, mae: 1 / 3, rmse: Math.sqrt(1 / 6) }),
  );
  expect(ratingScores([0, 1], [0.3, 0.3]).pcc).toBe(0);
});

test('scores of classes, with one that is predicted but never occurs', () => {
  expect(classScores([0, 0, 0, 0, 1, 1], [0, 0, 0, 1, 1, 2])).toEqual(
    close({
      accuracy: 4 / 6,
      balancedAccuracy: 5 / 8,
      precision: 1.5 / 3,
      recall: 1.25 / 3,
      f1: (6 / 7 + 1 / 2) / 3,
    }),
  );
});

test('the trivial guess is the best constant, whatever was trained on, and the middle rating is low', () => {
  const targets = ['valence', 'arousal'].map((name) => ({
    kind: 'rating',
    name,
    min: 1,
    max: 9,
    threshold: 5,
  }));
  const examples = (...ratings) => ratings.map((rating) => ({ truth: [rating, rating] }));
  const predictions = [
    [0.5, 1],
    [1, 1],
  ];
  const scores = scoreFolds(targets, [
    { train: examples(0, 0, 0.75), test: examples(0.5, 1), float: predictions, fixed: predictions },
  ]);
  expect(scores.valence.trivial).toMatchObject({ pcc: 0, mae: 0.25, rmse: 0.25, accuracy: 0.5 });
  expect(
    [scores.valence, scores.arousal, scores.quadrant].map(({ fixed }) => fixed.accuracy),
  ).toEqual([1, 0.5, 0.5]);
});
