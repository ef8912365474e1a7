import fc from 'fast-check';
import { expect, test } from 'vitest';
import { findBreaks } from '../../../host/data/recordings/timestamps.ts';

const RATE = 250;
const breaksIn = (time: (n: number) => number) =>
  findBreaks(
    { path: 'a.csv' },
    Float64Array.from({ length: 3000 }, (_, n) => time(n)),
    RATE,
  );

test.each([
  ['a stall that the link makes up for', (n) => (n >= 500 && n < 1250 ? 1250 : n) / RATE],
  ['a clock that runs half a percent slow', (n) => Math.ceil(n / 12) * (12.06 / RATE)],
  ['whole seconds', (n) => Math.floor((n + 70) / RATE)],
  ['unreadable times', (n) => (n % 100 === 0 ? NaN : n / RATE)],
])('%s is no gap', (_, time) => expect(breaksIn(time)).toEqual([]));

test.each([-4, 1e9])('a clock that is set by %d s makes a break of unknown length', (step) => {
  expect(breaksIn((n) => n / RATE + (n < 1000 ? 0 : step))).toEqual([{ sample: 1000, seconds: 0 }]);
});

test('an even clock shows any loss exactly', () => {
  fc.assert(
    fc.property(
      fc.integer({ min: 1, max: 2999 }),
      fc.integer({ min: 1, max: 9999 }),
      (sample, lost) => {
        const time = (n: number) => 1.7e9 + (n < sample ? n : n + lost) / RATE;
        expect(breaksIn(time)).toEqual([{ sample, seconds: lost / RATE }]);
      },
    ),
    { numRuns: 30 },
  );
});

test('bursts that come late show a pause at its place, and nothing else', () => {
  const delays = fc.array(fc.nat(60), { minLength: 300, maxLength: 300 });
  fc.assert(
    fc.property(delays, fc.integer({ min: 5, max: 290 }), (late, burst) => {
      const time = (n: number) => {
        const own = Math.floor(n / 10);
        return (10 * own) / RATE + late[own] / 1000 + (own < burst ? 0 : 2);
      };
      expect(breaksIn(time)).toEqual([{ sample: 10 * burst, seconds: expect.closeTo(2, 0.7) }]);
    }),
    { numRuns: 30 },
  );
});
