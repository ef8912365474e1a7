import { expect, test } from 'vitest';
import { gapAt, ramp, recordingReader } from './fixtures.ts';
import { xdf } from './writers.ts';

const open = recordingReader('a.xdf');
const EEG = xdf.header(1, {}, ['Fp1', 'Counter']);
const MARKERS = xdf.header(2, { type: 'Markers', channel_format: 'string', nominal_srate: 0 });
/** A second of samples, of which only the first has a time. */
const second = (time: number, id = 1) =>
  xdf.samples(
    id,
    ramp(100).map((n) => [n === 0 ? time : null, n, n]),
  );

test('takes the EEG stream, and puts markers from another computer on its clock', async () => {
  const quality = xdf.header(3, { type: 'EEG-Quality' }, ['Fp1', 'Fp2']);
  const recording = await open(
    xdf.file(
      quality,
      EEG,
      MARKERS,
      second(10, 3),
      second(10),
      second(15),
      xdf.samples(2, [[915.5, 'Müde']]),
      xdf.offset(2, 900, -900),
    ),
  );
  expect(recording).toMatchObject({
    rate: 100,
    ignored: ['Counter', 'stream "s3"'],
    gaps: [gapAt(1, 4)],
    annotations: [{ onsetSeconds: expect.closeTo(5.5, 6), text: 'Müde' }],
  });
  expect(recording.values).toEqual({ Fp1: [...ramp(100), ...ramp(100)] });
});

test("a reset of the sender's clock is no gap", async () => {
  const chunks = [second(5000), xdf.offset(1, 5000, -4990), second(3), xdf.offset(1, 3.5, 8)];
  expect(await open(xdf.file(EEG, ...chunks))).toMatchObject({ gaps: [], warnings: [] });
});

test('converts units, and takes names and a unit where there are none', async () => {
  const samples = xdf.samples(1, [
    [0, 2],
    [null, 3],
  ]);
  const volts = xdf.file(xdf.header(1, {}, ['O1'], 'millivolts'), samples);
  const given = { channelNames: ['O1'], unit: 'mV' };
  expect((await open(volts)).values).toEqual({ O1: [2000, 3000] });
  expect((await open(xdf.file(xdf.header(1), samples), given)).values).toEqual({
    O1: [2000, 3000],
  });
});

test.each([
  [[second(1).subarray(0, -3)], /cut short/],
  [[Buffer.of(4, 9)], /cut short/],
  [[Buffer.alloc(512)], /cut short/],
  [[xdf.header(3), xdf.samples(3, [[0, 1]])], /Read "s1", and left out "s3"/],
])('warning %#', async (tail, message) => {
  const { values, warnings } = await open(xdf.file(EEG, second(0), ...tail));
  expect(values.Fp1).toEqual(ramp(100));
  expect(warnings).toEqual([expect.stringMatching(message)]);
});

test.each([
  [[MARKERS], /holds no EEG/],
  [[second(0)], /stream 1 has no header/],
  [[EEG, EEG], /two headers/],
  [[EEG, xdf.samples(1, [[0, 1, 2]], 4e9)], /claims more than it holds/],
  [[xdf.header(1, { channel_count: 1e9 }), second(0)], /claims more than it holds/],
  [[xdf.header(1, { channel_format: 'float16' })], /channel_format is "float16"/],
  [[xdf.xml(1, '<info>')], /header cannot be read/],
  [[xdf.xml(1, '<a>'.repeat(100_000))], /nests too deeply/],
  [ramp(1001).map((id) => xdf.header(id)), /limit of 1000/],
])('refusal %#', async (chunks, message) => {
  await expect(open(xdf.file(...chunks))).rejects.toThrow(message);
});
