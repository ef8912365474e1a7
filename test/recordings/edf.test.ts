import fc from 'fast-check';
import { expect, test } from 'vitest';
import { InputError } from '../../host/support/errors.ts';
import { contentReader } from './fixtures.ts';

// The extension is wrong on purpose: the content decides.
const read = contentReader('a.csv');

const SIGNAL = {
  label: 'EEG T3',
  unit: 'uV',
  physical: [0, 100],
  digital: [-100, 100],
  counts: [-100, 0, 50, 100],
};
const FILE = { version: '0', reserved: 'EDF+C', records: 2, seconds: 0.01 };

/** Two records, which share each signal's counts between them. */
function edf(changes: object[] = [{}], fileChanges = {}) {
  const signals = changes.map((change) => ({ ...SIGNAL, ...change }));
  const file = { ...FILE, ...fileChanges };
  const pad = (value: unknown, width: number) => String(value).padEnd(width);
  const each = (width: number, field: (signal: typeof SIGNAL) => unknown = () => '') =>
    signals.map((signal) => pad(field(signal), width)).join('');
  const header =
    pad(file.version, 168) +
    '01.01.2612.00.00' +
    pad(256 * (signals.length + 1), 8) +
    pad(file.reserved, 44) +
    pad(file.records, 8) +
    pad(file.seconds, 8) +
    pad(signals.length, 4) +
    each(16, (s) => s.label) +
    each(80) +
    each(8, (s) => s.unit) +
    each(8, (s) => s.physical[0]) +
    each(8, (s) => s.physical[1]) +
    each(8, (s) => s.digital[0]) +
    each(8, (s) => s.digital[1]) +
    each(80) +
    each(8, (s) => s.counts.length / 2) +
    each(32);
  const counts = [0, 1].flatMap((record) =>
    signals.flatMap(({ counts }) =>
      counts.slice((record * counts.length) / 2, ((record + 1) * counts.length) / 2),
    ),
  );
  return Buffer.concat([
    Buffer.from(header, 'latin1'),
    Buffer.from(Int16Array.from(counts).buffer),
  ]);
}

const T7 = [0, 50, 75, 100];

test('reads electrodes, and leaves out annotations and counters marked uV', async () => {
  const annotations = { label: 'EDF Annotations', unit: '', counts: [1, 2, 3, 4, 5, 6] };
  const others = [
    { label: 'COUNTER' },
    annotations,
    { label: 'CQ_AF3' },
    { label: 'TIME_STAMP_s' },
  ];
  const inverted = { label: 'FP1-Ref', physical: [100, 0], counts: [100, -100] };
  expect(await read(edf([...others, {}, inverted]))).toEqual({
    values: { T7, Fp1: [0, 100] },
    ignored: ['COUNTER', 'CQ_AF3', 'TIME_STAMP_s'],
    rate: 200,
    warnings: [],
  });
});

test.each([
  ['\xb5V', 1],
  ['\xc2\xb5V', 1],
  ['\xce\xbcV', 1],
  ['mV', 1e3],
  ['V', 1e6],
])('scales %s', async (unit, scale) => {
  expect((await read(edf([{ unit }]))).values.T7).toEqual(T7.map((value) => value * scale));
});

test.each([{ version: '20160817' }, { reserved: '2024-01-01T10:00:00' }, { seconds: '0,01' }])(
  'reads a header with %o',
  async (quirk) =>
    expect(await read(edf([{}], quirk))).toMatchObject({ values: { T7 }, rate: 200 }),
);

test.each([
  ['a blank unit', edf([{ unit: '' }]), T7, /no unit for EEG T3. Assumed µV/],
  ['an unclosed file', edf([{}], { records: -1 }).subarray(0, -1), [0, 50], /its 1 whole records/],
  ['unclaimed records', edf([{}], { records: 1 }), [0, 50], /holds 2 records/],
])('warns of %s', async (_, content, samples, message) => {
  const { values, warnings } = await read(content);
  expect(values.T7).toEqual(samples);
  expect(warnings).toEqual([expect.stringMatching(message)]);
});

test.each([
  [edf([{}], { reserved: 'EDF+D' }), /record 1 has no start time/],
  [edf([{}], { records: 99_999_999 }), /claims 99999999 records, but it holds 2/],
  [edf([{}], { records: 'many' }), /record count is "many"/],
  [edf([{}], { seconds: 0 }), /record duration/],
  [edf([{ digital: [5, 5] }]), /give no scale/],
  [edf([{ physical: ['x', 5] }]), /give no scale/],
  [edf([{ label: 'SaO2', unit: '%' }]), /holds no EEG/],
  [edf().subarray(0, 300), /ends inside its header/],
])('refusal %#', async (content, message) => {
  await expect(read(content)).rejects.toThrow(message);
});

test('a given rate must agree with the file', async () => {
  expect((await read(edf(), 200)).rate).toBe(200);
  await expect(read(edf(), 128)).rejects.toThrow(/is 200 Hz, but 128 Hz was given/);
});

test('a damaged file gives finite samples or an InputError', async () => {
  const whole = edf([{}, { label: 'O1' }]);
  const place = fc.oneof(fc.nat(whole.length - 1), fc.integer({ min: 184, max: 255 }));
  const edits = fc.array(
    fc.tuple(place, fc.constantFrom(...Buffer.from('019-.e \0\xff', 'latin1'))),
  );
  await fc.assert(
    fc.asyncProperty(
      edits,
      fc.option(fc.nat(whole.length), { nil: undefined }),
      async (changes, end) => {
        const bytes = Buffer.from(whole);
        for (const [offset, byte] of changes) bytes[offset] = byte;
        const result = await read(bytes.subarray(0, end)).catch((error) => error);
        if (result instanceof Error) expect(result).toBeInstanceOf(InputError);
        else expect(Object.values(result.values).flat().every(Number.isFinite)).toBe(true);
      },
    ),
    { numRuns: 500 },
  );
});
