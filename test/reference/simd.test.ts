import fc from 'fast-check';
import { expect, test } from 'vitest';
import { envelopeKnots } from '../../host/reference/integer/emd.ts';
import { Envelopes } from '../../host/reference/float/emd.ts';
import { variance } from '../../host/reference/float/statistics.ts';
import { powerSpectrum } from '../../host/reference/float/spectrum.ts';
import {
  convolve,
  energyEntropy,
  entropy,
  split,
  variancesOfDifferences,
} from '../../host/reference/float/simd/loops.ts';
import { Random } from '../../host/support/random.ts';

function noise(length, seed) {
  const random = new Random(seed);
  return Float64Array.from({ length }, () => random.normal());
}

const whole = (length, seed) => noise(length, seed).map((value) => Math.round(1000 * value));
const bytesOf = (signal) => Buffer.from(signal.slice().buffer).toString('hex');

function plainConvolution(input, taps, step) {
  const length = Math.floor((input.length - taps.length) / step) + 1;
  return Float64Array.from({ length }, (_, i) =>
    taps.reduce((sum, tap, k) => sum + tap * input[step * i + taps.length - 1 - k], 0),
  );
}

const tapCount = fc.integer({ min: 1, max: 30 });

test('a convolution equals the plain loop on whole numbers, also where the memory runs out', () => {
  fc.assert(
    fc.property(fc.nat(40), tapCount, (extra, length) => {
      const [input, taps] = [whole(length + extra, 1), whole(length, 2)];
      expect(bytesOf(convolve(input, taps))).toBe(bytesOf(plainConvolution(input, taps, 1)));
    }),
    { examples: [[300_000, 3]] },
  );
});

test('so does each band of a split, whose taps move along to a larger memory', () => {
  const filters = Array.from({ length: 30 }, (_, at) => [whole(at + 1, 2), whole(at + 1, 3)]);
  const pairs = filters.map(([low, high]) =>
    Float64Array.from([...low].flatMap((tap, k) => [tap, high[k]])),
  );
  fc.assert(
    fc.property(fc.nat(40), tapCount, (extra, length) => {
      const input = whole(length + extra, 1);
      expect(split(input, pairs[length - 1]).map(bytesOf)).toEqual(
        filters[length - 1].map((taps) => bytesOf(plainConvolution(input, taps, 2))),
      );
    }),
    {
      examples: [
        [5, 8],
        [1_200_000, 8],
      ],
    },
  );
});

test('variances agree with the plain loop, on a large offset too', () => {
  const steps = (signal) => signal.slice(1).map((sample, i) => sample - signal[i]);
  fc.assert(
    fc.property(fc.integer({ min: 4, max: 100 }), fc.nat(1e5), (length, offset) => {
      const signal = noise(length, offset).map((sample) => sample + offset);
      expect(variancesOfDifferences(signal)).toEqual(
        [signal, steps(signal), steps(steps(signal))].map((of) => expect.closeTo(variance(of), 12)),
      );
    }),
  );
});

test('a spectrum agrees with the sums that define it', () => {
  fc.assert(
    fc.property(fc.integer({ min: 1, max: 8 }), fc.nat(), (bits, seed) => {
      const size = 2 ** bits;
      const signal = noise(1 + (seed % size), seed);
      const sum = (wave, bin) =>
        signal.reduce((total, x, at) => total + x * wave((2 * Math.PI * bin * at) / size), 0);
      expect([...powerSpectrum(signal, size)]).toEqual(
        Array.from({ length: size / 2 + 1 }, (_, bin) =>
          expect.closeTo(sum(Math.cos, bin) ** 2 + sum(Math.sin, bin) ** 2, 8),
        ),
      );
    }),
  );
});

test('entropy agrees with Math.log2, whatever the size of the powers', () => {
  const power = fc.oneof(fc.double({ min: 0, max: 1e300, noNaN: true }), fc.nat(1000));
  fc.assert(
    fc.property(fc.array(power, { minLength: 1, maxLength: 70, size: 'max' }), (powers) => {
      const total = powers.reduce((a, b) => a + b);
      const shares = powers.map((each) => each / total).filter((share) => share > 0);
      const plain = shares.reduce((bits, share) => bits - share * Math.log2(share), 0);
      expect(entropy(Float64Array.from(powers))).toBeCloseTo(plain, 13);
    }),
  );
  for (let count = 1; count < 200; count++) {
    const signal = noise(count, count);
    expect(energyEntropy(signal)).toBeCloseTo(entropy(signal.map((x) => x * x)), 13);
    expect(entropy(new Float64Array(count).fill(3))).toBeCloseTo(Math.log2(count), 13);
  }
});

/** A natural cubic spline, from slopes that are relaxed until its curvature is continuous. */
function plainSpline({ positions, values }, at) {
  const widths = positions.slice(1).map((position, i) => position - positions[i]);
  const chords = widths.map((width, i) => (values[i + 1] - values[i]) / width);
  const slopes = values.map(() => 0);
  for (let sweep = 0; sweep < 50; sweep++) {
    for (const i of slopes.keys()) {
      const sides = [
        [i - 1, i - 1],
        [i, i + 1],
      ].filter(([span]) => span in widths);
      const sum = (term) => sides.reduce((all, side) => all + term(...side) / widths[side[0]], 0);
      slopes[i] = sum((span, other) => 3 * chords[span] - slopes[other]) / sum(() => 2);
    }
  }
  return at.map((position) => {
    const i = Math.min(
      positions.findLastIndex((knot) => knot <= position),
      widths.length - 1,
    );
    const u = (position - positions[i]) / widths[i];
    const bulge = (1 - u) * (slopes[i] - chords[i]) - u * (slopes[i + 1] - chords[i]);
    return values[i] + widths[i] * u * (chords[i] + (1 - u) * bulge);
  });
}

test("envelopes pass through the integer reference's knots, plateaus and all", () => {
  const envelopes = new Envelopes(24);
  fc.assert(
    fc.property(
      fc.array(fc.nat(3), { minLength: 24, maxLength: 24 }),
      fc.nat(24),
      (levels, still) => {
        const signal = Float64Array.from(levels).fill(1, 0, still);
        const knots = envelopeKnots(signal);
        expect(envelopes.computeMean(signal)).toBe(knots !== undefined);
        if (!knots) return;
        const [upper, lower] = knots.map((side) => plainSpline(side, [...signal.keys()]));
        expect([...envelopes.mean]).toEqual(
          upper.map((top, i) => expect.closeTo((top + lower[i]) / 2, 9)),
        );
      },
    ),
  );
});
