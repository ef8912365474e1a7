import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { InputError } from '../../../host/support/errors.ts';
import { contentReader } from './fixtures.ts';

const read = contentReader('a.csv');
const CLEAN = 'F3,F4\n1.5,-2\n4200.25,0.125\n';
const VALUES = { F3: [1.5, 4200.25], F4: [-2, 0.125] };

test.each(
  Object.entries({
    clean: CLEAN,
    'UTF-8 mark': `\ufeff${CLEAN}`,
    'UTF-16': Buffer.from(`\ufeff${CLEAN}`, 'utf16le'),
    'UTF-16, big-endian, unmarked': Buffer.from(CLEAN, 'utf16le').swap16(),
    'Windows-1252': Buffer.from(CLEAN.replace('F3', 'F3 (µV)'), 'latin1'),
    CRLF: CLEAN.replaceAll('\n', '\r\n'),
    CR: CLEAN.replaceAll('\n', '\r'),
    'doubled CR': CLEAN.replaceAll('\n', '\r\r\n'),
    'no last newline': CLEAN.trim(),
    'decimal commas': 'F3;F4\n1,5;-2\n4.200,25;0,125\n',
    'quoted decimal commas': 'F3,F4\n"1,5",-2\n"4200,25","0,125"\n',
    tabs: CLEAN.replaceAll(',', '\t'),
    'sep=': `sep=:\n${CLEAN.replaceAll(',', ':')}`,
    title: `"Session 3, F3 loose\nSubject,12\n\n# remark\n${CLEAN}`,
    'a list of channels above': `Channels,F3,F4\nSubject,12\n${CLEAN}`,
    'NumPy header': `# ${CLEAN}`,
    'empty rows around': `\n,\n${CLEAN.replace('\n', '\n\n')},\n\n\n\n\n`,
    'trailing separators': CLEAN.replaceAll('\n', ',\n'),
    'case and spaces': ' f3 , "EEG.F4" \n 1.5 , -2\n4200.25, "0.125"\n',
    'full-width brackets': CLEAN.replace('F3', 'F3 （µV）'),
    'other columns': ',Counter,F3,note,F4,CQ.F3\n0,7,1.5,"a, b",-2,4\n1,8,4200.25,,0.125,4\n',
  }),
)('%s gives the clean result', async (_, content) => {
  const { values, warnings } = await read(content, 128);
  expect({ values, warnings }).toEqual({ values: VALUES, warnings: [] });
});

test('converts units, in the header or in a row below it', async () => {
  const values = { F3: [2000], F4: [3e6], O1: [4] };
  expect((await read('F3 [mV],F4_V,O1 (μV)\n2,3,4\n', 128)).values).toEqual(values);
  expect((await read('F3,F4,O1\nmV,V,uV\n2,3,4\n', 128)).values).toEqual(values);
});

test('with no electrodes, takes the numbers that are no bookkeeping', async () => {
  const { values, ignored } = await read(
    'index,S1,ear,mood,Marker0\n0,1,2,calm,0\n1,3,4,calm,0\n',
    128,
  );
  expect(values).toEqual({ S1: [1, 3], ear: [2, 4] });
  expect(ignored).toEqual(['index', 'mood', 'Marker0']);
});

test.each([
  ['F3,F4\n1,2\n\n3,4\n', /line 3: skipped an empty row/],
  ['F3,F4\n1,2\n,\n3,4\n', /line 3: skipped an empty row/],
  ['F3,F4\n1,2\n# 5,6\n3,4\n', /line 3: skipped an empty row/],
  ['F3,F4\n1,2\n3,4\n5', /line 4 is cut short/],
  ['F3,F4,O1 (kOhm)\n1,2,9\n3,4,9\n', /left out O1 \(kOhm\)/],
])('warns of %j', async (content, message) => {
  const { values, warnings } = await read(content, 128);
  expect(values).toEqual({ F3: [1, 3], F4: [2, 4] });
  expect(warnings).toEqual([expect.stringMatching(message)]);
});

test.each(['', 'NaN', 'nan', 'NA', '#N/A', 'null'])('%j is a lost sample', async (cell) => {
  const { values, warnings } = await read(`F3,F4\n1,2\n${cell},4\n5,6\n`, 128);
  expect(values).toEqual({ F3: [1, NaN, 5], F4: [2, 4, 6] });
  expect(warnings).toEqual([expect.stringMatching(/no value in F3 \(1\)/)]);
});

test('many empty rows together are lost samples', async () => {
  const { values } = await read('F3,F4\n1,2\n,\n,\n,\n,\n3,4\n', 128);
  expect(values.F3).toEqual([1, NaN, NaN, NaN, NaN, 3]);
});

test('warns of values that look like volts', async () => {
  expect((await read('F3\n1e-5\n-3e-5\n', 128)).warnings[0]).toMatch(/volts/);
});

test.each([
  ['F3,F4\n1,2\n3,x\n', /a.csv line 3, column F4: "x" is not a number/],
  ['t\nF3,note\n1,"a\nb"\n1e999,c\n', /line 5, column F3: "1e999"/],
  ['F3\n1\n#VALUE!\n3\n', /line 3, column F3: "#VALUE!"/],
  ['F3,F4\n1\n3,4\n', /line 2 has 1 of the 2 cells/],
  ['F3,F4\n1,5,2,5\n', /line 2 has "2" in column 3/],
  ['F3,F4\n"4,200",0.5\n', /"4,200" is ambiguous/],
  ['F3,F4\n1,2\nF3,F4\n3,4\n', /line 3, column F3/],
  ['F3,F4\n1,"2\n3,4\n', /line 2 has a quotation mark/],
  ['1,2\n3,4\n', /no row of channel names/],
  ['1,2\nlost,lost\n3,4\n', /no row of channel names/],
  ['F3,F4\n', /no samples/],
  ['counter,marker\n1,0\n', /holds no EEG/],
  ['', /is empty/],
  ['PK\x03\x04\0\0', /a spreadsheet/],
  ['{"F3": [1,\n2]}', /JSON/],
])('refuses %j', async (content, message) => {
  await expect(read(content, 128)).rejects.toThrow(message);
});

describe('the sample rate', () => {
  const timed = (heading: string, time: (n: number) => number | string) =>
    `${heading},F3\n${Array.from({ length: 600 }, (_, n) => `${time(n)},${n}\n`).join('')}`;
  const jittered = (n: number) => (n + (n % 4 === 0 ? 0.9 : 0)) / 128;

  test.each([
    ['a comment', `# Sample rate: 250 Hz\n${CLEAN}`, 250],
    ['a cell', `Sampling frequency (Hz),500\n${CLEAN}`, 500],
    ['rounded seconds', timed('Time', (n) => (n / 256).toFixed(3)), 256],
    ['milliseconds', timed('time_ms', (n) => 4 * n), 250],
    ['dates', timed('timestamp', (n) => new Date(5 * n).toISOString().slice(0, -1)), 200],
  ])('comes from %s', async (_, content, rate) => {
    expect(await read(content)).toMatchObject({ rate, warnings: [] });
    await expect(read(content, 128)).rejects.toThrow(`is ${rate} Hz, but 128 Hz was given`);
  });

  test.each([
    ['nothing', CLEAN],
    ['a heart rate', `# heart rate: 72\n${CLEAN}`],
    ['a time of no unit', timed('time', (n) => 4 * n)],
    ['an uneven time', timed('time', jittered)],
  ])('is not guessed from %s', async (_, content) => {
    await expect(read(content)).rejects.toThrow(/--rate HZ, or in the rate column/);
  });

  test('lost samples and pauses become gaps', async () => {
    const { rate, warnings } = await read(timed('time', (n) => (n < 256 ? n : n + 2) / 128));
    expect(rate).toBe(128);
    expect(warnings).toEqual([expect.stringMatching(/a gap of 0.016 s, at 2 s/)]);
    for (const time of [(n: number) => n / 128, jittered]) {
      const paused = timed('time', (n) => time(n) + (n < 256 ? 0 : 5));
      expect((await read(paused, 128)).warnings).toEqual([
        expect.stringMatching(/a gap of 5(.008)? s, at 2 s/),
      ]);
    }
  });

  test('an uneven time still shows a wrong rate', async () => {
    expect((await read(timed('time', jittered), 128)).warnings).toEqual([]);
    expect((await read(timed('time', jittered), 500)).warnings[0]).toMatch(/Check the rate/);
  });

  test.each([0, -1, NaN, Infinity])('cannot be %d', async (rate) => {
    await expect(read(CLEAN, rate)).rejects.toThrow(/cannot be the sample rate/);
  });
});

test('any numbers come back exactly, in any dialect', async () => {
  const value = fc.oneof(
    fc.double({ noNaN: true, noDefaultInfinity: true }).map((x) => x + 0),
    fc.integer({ min: -1e7, max: 1e7 }).map((n) => n / 1000),
  );
  const dialect = fc.constantFrom([',', '.'], [';', ','], ['\t', '.'], ['|', '.']);
  const rows = fc.array(fc.tuple(value, value), { minLength: 1 });
  await fc.assert(
    fc.asyncProperty(
      rows,
      dialect,
      fc.constantFrom('\n', '\r\n', '\r'),
      async (table, [between, mark], end) => {
        const lines = [['F3', 'F4'], ...table].map((row) =>
          row.join(between).replaceAll('.', mark),
        );
        const { values } = await read(lines.join(end), 128);
        expect(values).toEqual({ F3: table.map(([a]) => a), F4: table.map(([, b]) => b) });
      },
    ),
  );
});

test('any text gives samples or an InputError', async () => {
  const piece = fc.constantFrom(
    ...'F3|time|,|,|;|\t|\n|\n|"|#|1|0.5|-|e999| |(mV)|\0|é'.split('|'),
  );
  await fc.assert(
    fc.asyncProperty(
      fc.constantFrom('', 'time,F3\n'),
      fc.array(piece, { maxLength: 30, size: 'max' }),
      async (head, pieces) => {
        const result = await read(head + pieces.join(''), 128).catch((error) => error);
        if (result instanceof Error) expect(result).toBeInstanceOf(InputError);
        else expect(Object.values(result.values).flat().map(Math.abs)).not.toContain(Infinity);
      },
    ),
    { numRuns: 500 },
  );
});
