import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { designPipeline } from '../../host/pipeline/design/design.ts';
import { decodeValue, toCounts } from '../../host/pipeline/encoding.ts';
import { loadRecipe } from '../../host/learning/recipes/load.ts';
import { runFloat } from '../../host/pipeline/engines/float.ts';
import { ExactSum, narrow } from '../../host/reference/integer/arithmetic.ts';
import { exp2, log2 } from '../../host/reference/integer/logarithm.ts';
import { runReference } from '../../host/reference/integer/run.ts';
import { nearestRows } from '../../host/reference/neighbours.ts';
import { generatedEeg } from '../helpers/signals.ts';

describe('arithmetic', () => {
  test('log2 is exact on powers of two, and within 3 codes everywhere', () => {
    for (let bits = 0; bits < 64; bits++) expect(log2(2n ** BigInt(bits))).toBe(bits * 65536);
    fc.assert(
      fc.property(fc.bigInt(1n, 2n ** 64n - 1n), fc.bigInt(0n, 63n), (wide, drop) => {
        const value = wide >> drop || 1n;
        expect(Math.abs(log2(value) - Math.log2(Number(value)) * 65536)).toBeLessThan(3);
      }),
      { numRuns: 2000 },
    );
  });

  test('exp2 is within a rounding and a millionth', () => {
    fc.assert(
      fc.property(fc.integer({ min: 0, max: 62 * 65536 }), (code) => {
        const exact = 2 ** (code / 65536);
        expect(Math.abs(Number(exp2(code)) - exact)).toBeLessThan(0.5 + exact * 1e-6);
      }),
      { numRuns: 2000 },
    );
  });

  test('narrowing fills 16 bits and loses at most one unit', () => {
    fc.assert(
      fc.property(fc.int32Array({ minLength: 1 }), fc.nat(31), (wide, drop) => {
        const input = wide.map((sample) => sample >> drop);
        const { samples, exponent } = narrow({ samples: input, exponent: 0 });
        const peak = Math.max(...samples.map(Math.abs));
        expect(peak === 0 || (peak >= 2 ** 14 && peak <= 2 ** 15)).toBe(true);
        samples.forEach((sample, i) =>
          expect(Math.abs(sample - input[i] / 2 ** exponent)).toBeLessThan(1),
        );
      }),
    );
  });

  test('an exact sum loses no bit', () => {
    fc.assert(
      fc.property(fc.array(fc.bigInt(-(2n ** 52n), 2n ** 52n), { size: 'large' }), (terms) => {
        const sum = new ExactSum();
        for (const term of terms) sum.add(Number(term));
        expect(sum.total).toBe(terms.reduce((a, b) => a + b, 0n));
      }),
    );
  });

  test('abandoning rows early finds what a full sort finds, and the lower row wins a tie', () => {
    const row = fc.uint8Array({ minLength: 40, maxLength: 40, max: 1 });
    fc.assert(
      fc.property(
        fc.array(row, { minLength: 3 }),
        row,
        fc.integer({ min: 1, max: 3 }),
        (rows, query, k) => {
          const sorted = rows
            .map((bytes, row) => ({
              row,
              distance: bytes.filter((byte, i) => byte !== query[i]).length,
            }))
            .sort((a, b) => a.distance - b.distance);
          expect(nearestRows(new Uint8Array(Buffer.concat(rows)), query, k, 'manhattan')).toEqual(
            sorted.slice(0, k),
          );
        },
      ),
    );
  });
});

describe('features', async () => {
  const recipe = await loadRecipe('galvao-knn');
  const everyBand = {
    bands: ['alpha', 'beta', 'gamma'],
    names: [...recipe.features[0].names, 'spectralEntropy'],
  };
  const pipeline = designPipeline({ ...recipe, features: [everyBand, recipe.features[1]] }, [
    'F3',
    'F4',
  ]);
  const { plan } = pipeline;
  const eeg = [0, 1].map((channel) => generatedEeg(channel, 128 * 120));
  const valuesOf = (signals) =>
    [...runReference(plan, toCounts(plan, signals))].map(({ values }) => values);

  /** For each feature, its errors over the windows, sorted. An asymmetry's is relative to F3's. */
  function errorsOf(values, signals) {
    const floats = [...runFloat(pipeline, signals)];
    const names = plan.features.map((index) => plan.values[index].name);
    return plan.features.map((index, column) => {
      const scale = names.indexOf(names[column].replace('-F4', ''));
      const errors = values.map((row, window) =>
        Math.abs(
          (decodeValue(row[index], plan.values[index]) - floats[window][column]) /
            floats[window][scale],
        ),
      );
      return [names[column], errors];
    });
  }

  function expectClose(name, errors) {
    const sorted = errors.toSorted((a, b) => a - b);
    // A rounding can move an extremum and so change a mode: those are judged over many windows.
    if (name.includes('imf')) expect(sorted[sorted.length >> 1], name).toBeLessThan(0.005);
    else expect(sorted.at(-1), name).toBeLessThan(0.005);
  }

  test('stay within their documented tolerance of the float reference', () => {
    for (const [name, errors] of errorsOf(valuesOf(eeg), eeg)) expectClose(name, errors);
  });

  const scaledBy = (gain) =>
    eeg.map((samples) => samples.map((value) => Math.round((value - 4200) * gain * 32) / 32));

  test('keep that tolerance near full scale', () => {
    const loud = scaledBy(1500);
    for (const [name, errors] of errorsOf(valuesOf(loud), loud)) expectClose(name, errors);
  });

  test('are within 10% on rhythms of 0.1 µV, given the same counts, except for the modes', () => {
    const faint = scaledBy(1 / 200);
    for (const [name, errors] of errorsOf(valuesOf(faint), faint)) {
      if (!name.includes('imf')) expect(Math.max(...errors), name).toBeLessThan(0.1);
    }
  });

  test('do not change in any bit with an offset of 60,000 µV', () => {
    expect(valuesOf(eeg.map((samples) => samples.map((value) => value + 60_000)))).toEqual(
      valuesOf(eeg),
    );
  });

  test('settle within 10 s of that offset arriving', () => {
    const stepped = eeg.map((samples) => samples.map((value, i) => value + (i > 100 ? 60_000 : 0)));
    for (const [name, errors] of errorsOf(valuesOf(stepped), eeg))
      expectClose(name, errors.slice(5));
  });
});
