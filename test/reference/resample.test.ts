import fc from 'fast-check';
import { expect, test } from 'vitest';
import { resampler } from '../../host/reference/resampling/resample.ts';
import cases from './expected/resample.json' with { type: 'json' };

function worstDifference(actual: Float64Array, expected: ArrayLike<number>) {
  expect(actual).toHaveLength(expected.length);
  return Math.max(...actual.map((value, index) => Math.abs(value - expected[index])));
}

function sine(hz: number, rate: number) {
  return Float64Array.from({ length: 2 * rate }, (_, n) => Math.sin((2 * Math.PI * hz * n) / rate));
}

test.each(cases)('agrees with SciPy from $from Hz to $to Hz', (known) => {
  const output = resampler(known.from, known.to)(Float64Array.from(known.signal));
  expect(worstDifference(output, known.evened)).toBeLessThan(1e-9);
  const peak = Math.max(...known.stock.map(Math.abs));
  expect(worstDifference(output, known.stock)).toBeLessThan(0.001 * peak);
});

test('an offset of 60,000 µV adds itself and nothing else, up to the edges', () => {
  const rate = fc.constantFrom(100, 125, 128, 200, 250, 256, 500, 1000);
  const samples = fc.array(fc.integer({ min: -100, max: 100 }), { minLength: 1, maxLength: 300 });
  fc.assert(
    fc.property(rate, rate, samples, (from, to, values) => {
      const resample = resampler(from, to);
      const raised = resample(Float64Array.from(values, (value) => value + 60_000));
      const expected = resample(Float64Array.from(values)).map((value) => value + 60_000);
      expect(worstDifference(raised, expected)).toBeLessThan(1e-8);
    }),
  );
});

test('keeps 40 Hz in phase, and removes 100 Hz where it would fold onto 28 Hz', () => {
  const resample = resampler(500, 128);
  const middle = (samples: Float64Array) => samples.subarray(20, -20);
  const kept = middle(resample(sine(40, 500)));
  expect(worstDifference(kept, middle(sine(40, 128)))).toBeLessThan(0.003);
  expect(Math.max(...middle(resample(sine(100, 500))).map(Math.abs))).toBeLessThan(0.002);
});

test('returns its input at equal rates', () => {
  const samples = sine(10, 128);
  expect(resampler(128, 128)(samples)).toBe(samples);
});

test('meets an awkward ratio to 50 parts in a million', () => {
  const { length } = resampler(255.98765, 128)(new Float64Array(255_988));
  expect(Math.abs(length / 128_000 - 1)).toBeLessThan(50e-6);
});
