import fc from 'fast-check';
import { expect, test } from 'vitest';
import { findLandmarks } from '../../../host/data/recordings/landmarks.ts';
import { drawTraits, synthesizeTrial } from '../../../host/data/synthetic/signal.ts';
import { findCopies } from '../../../host/learning/experiments/copies.ts';
import { resampler } from '../../../host/reference/resampling/resample.ts';
import { Random } from '../../../host/support/random.ts';
import { EDGE_CASES, sine } from '../../helpers/signals.ts';

const RATE = 250;
const RUNS = { numRuns: 25 };

/** As a recipe at 128 Hz would get them. */
const landmarksOf = (channels, rate = RATE) =>
  findLandmarks(
    { microvolts: channels.map(resampler(rate, 128)), sampleRate: 128 },
    channels.length,
  );

function eeg(seed, seconds) {
  const random = new Random(seed);
  const size = { length: seconds * RATE, sampleRate: RATE };
  return synthesizeTrial(
    drawTraits(['F3', 'F4', 'O1', 'O2'], random),
    { valence: 0, arousal: 0 },
    size,
    random,
  );
}

const cut = (channels, from, to?) => channels.map((samples) => samples.subarray(from, to));
const plus = (channels, added) => channels.map((own) => own.map((value, at) => value + added[at]));

test('six shared seconds are found at any offset, rate, gain and rounding, in any channel order', () => {
  const copy = fc.record({
    seed: fc.nat(),
    start: fc.integer({ min: 0, max: 5 * RATE }),
    rate: fc.constantFrom(100, 128, 200, 250, 512),
    gain: fc.constantFrom(1, -1, 0.001, 44.7),
    step: fc.constantFrom(0.01, 0.5, 1),
    order: fc.shuffledSubarray([0, 1, 2, 3], { minLength: 2 }),
    hum: fc.constantFrom(0, 200),
  });
  fc.assert(
    fc.property(copy, ({ seed, start, rate, gain, step, order, hum }) => {
      const whole = plus(eeg(seed, 16), sine(60, hum, 16 * RATE, RATE));
      const stored = cut(
        order.map((channel) => whole[channel]),
        start,
      )
        .map(resampler(RATE, rate))
        .map((samples) => samples.map((value) => gain * step * Math.round((value - 4000) / step)));
      const stretches = [
        landmarksOf(cut(whole, 0, start + 6 * RATE)),
        landmarksOf(eeg(seed + 1, 8)),
        landmarksOf(stored, rate),
      ];
      expect(findCopies(stretches)).toEqual([[0, 2]]);
    }),
    RUNS,
  );
});

test('a piece is found in the middle of another recording, and in each of its copies', () => {
  const [source, host] = [eeg(1, 30), eeg(2, 30)];
  host.forEach((samples, channel) => samples.set(source[channel].subarray(1234, 3234), 4001));
  const pairs = findCopies([source, host, source].map((channels) => landmarksOf(channels)));
  expect(pairs.sort()).toEqual([
    [0, 1],
    [0, 2],
    [1, 2],
  ]);
});

test('cuts that meet are no copies', () => {
  fc.assert(
    fc.property(fc.nat(), fc.integer({ min: 5 * RATE, max: 15 * RATE }), (seed, at) => {
      const whole = eeg(seed, 20);
      expect(findCopies([landmarksOf(cut(whole, 0, at)), landmarksOf(cut(whole, at))])).toEqual([]);
    }),
    RUNS,
  );
});

test('a shared rhythm or hum is no copy, however pure', () => {
  const hertz = fc.oneof(
    fc.constantFrom(10, 50, 60),
    fc.integer({ min: 300, max: 3000 }).map((n) => n / 100),
  );
  fc.assert(
    fc.property(fc.nat(), hertz, fc.constantFrom(0, 0.1, 1, 10, 30), (seed, hz, noise) => {
      const random = new Random(seed);
      const rhythm = sine(hz, 100, 30 * 128);
      const stretches = Array.from({ length: 12 }, () =>
        landmarksOf([rhythm.map((value) => value + noise * random.normal())], 128),
      );
      expect(findCopies(stretches)).toEqual([]);
    }),
    { numRuns: 60 },
  );
});

test.each(['flat', 'railed', 'full-scale steps', 'full scale at half the rate', 'one spike'])(
  'channels that are alike in being %s are no copies',
  (fault) => {
    const stretches = [1, 2].map((seed) => {
      const [dead, ...live] = eeg(seed, 20);
      return landmarksOf([dead.map(EDGE_CASES[fault]), ...live]);
    });
    expect(findCopies(stretches)).toEqual([]);
  },
);

test('a flickering dead channel, or a jump to the rail, is no copy of another', () => {
  const random = new Random(1);
  const stretches = Array.from({ length: 60 }, (_, seed) => {
    const flicker = Float64Array.from({ length: 60 * 128 }, () => Number(random.below(100) === 0));
    const jump = eeg(seed, 10)[0].map((value, at) => value + (at > 500 ? 1e7 : 0));
    return [...landmarksOf([flicker], 128), ...landmarksOf([flicker]), ...landmarksOf([jump])];
  });
  expect(findCopies(stretches)).toEqual([]);
});
