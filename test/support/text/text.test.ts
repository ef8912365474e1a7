import fc from 'fast-check';
import Papa from 'papaparse';
import { expect, test } from 'vitest';
import { csvLine } from '../../../host/support/text/csv-writer.ts';
import { decodeText } from '../../../host/support/text/decode.ts';
import { didYouMean, quoted } from '../../../host/support/text/hints.ts';
import { detectDecimalMark, parseNumber } from '../../../host/support/text/numbers.ts';

test('decimals round as the language rounds them', () => {
  fc.assert(
    fc.property(fc.stringMatching(/^-?\d{1,10}\.\d{0,10}$/), (text) => {
      expect(parseNumber(text, '.')).toBe(Number(text));
      expect(parseNumber(text.replace('.', ','), ',')).toBe(Number(text));
    }),
    { numRuns: 2000 },
  );
});

test.each([
  [' +1.5e3 ', 1500],
  ['−2', -2],
  ['1,5', 1.5],
  ['1,234.5', 1234.5],
  ['1.234,5', 1234.5],
  ['1\u00a0234,5', 1234.5],
  ["1'234", 1234],
  ['1,234,567', 1234567],
])('"%s" is %d under either mark', (text, value) => {
  expect([parseNumber(text, '.'), parseNumber(text, ',')]).toEqual([value, value]);
});

test.each(['', ' ', '-', '.', '0x10', 'Infinity', '1e999', '1.2.3', '1 2', '12abc', '1,234'])(
  '"%s" is no number among decimal points',
  (text) => expect(parseNumber(text, '.')).toBeNaN(),
);

test('the decimal mark comes from a cell that leaves no doubt', () => {
  expect(detectDecimalMark(['1,234', '7', '0.5'], ';')).toBe('.');
  expect(detectDecimalMark(['1.234', '0,125'], '\t')).toBe(',');
  expect(detectDecimalMark(['1,234'], ';')).toBe(',');
  expect(detectDecimalMark(['1,234'], '\t')).toBe('.');
});

test('text that is not Unicode is read as Windows-1252, and says so', () => {
  const decoded = decodeText(Uint8Array.of(0x8a, 0x96, 0xb5));
  expect(decoded).toEqual({ text: 'Š–µ', codePageAssumed: true });
});

test('a written row reads back, with formulas made into text', () => {
  const cell = fc.string({ unit: fc.constantFrom(...'a1 ,;"\n\t=+-@') });
  fc.assert(
    fc.property(fc.array(cell, { minLength: 2 }), (cells) => {
      const [row] = Papa.parse<string[]>(csvLine(cells), { delimiter: ',', newline: '\n' }).data;
      expect(row.map((text) => text.replace(/^'/, ''))).toEqual(cells);
      expect(row.filter((text) => /^\s*[=+\-@]/.test(text) && Number.isNaN(Number(text)))).toEqual(
        [],
      );
    }),
  );
  expect(csvLine(['=1+1', -2.5, '-1', 'a,b'])).toBe(`'=1+1,-2.5,-1,"a,b"\n`);
});

test('a hint names only a near miss', () => {
  expect(didYouMean('Valnece', ['arousal', 'valence'])).toBe(' Did you mean valence?');
  expect(didYouMean('liking', ['arousal', 'valence'])).toBe('');
});

test('quoted text is short, and cannot steer a terminal', () => {
  expect(quoted(`\x1b[2J${'x'.repeat(99)}`)).toBe(`" [2J${'x'.repeat(36)}…"`);
});
