import { describe, expect, test } from 'vitest';
import { gapAt, ramp, recordingReader } from './fixtures.ts';
import * as write from './vendor-texts.ts';

const open = recordingReader('a.dat');
const SAMPLES = ramp(1000);
const without = (from: number, count: number) =>
  ramp(1000 + count).filter((n) => n < from || n >= from + count);
const exg = (count: number) => ramp(count).map((k) => `EXG Channel ${k}`);
const CYTON = ['Fp1', 'Fp2', 'C3', 'C4', 'P7', 'P8', 'O1', 'O2'];
const MUSE = ['TP9', 'AF7', 'AF8', 'TP10'];

describe.each([
  ['OpenBCI GUI text', write.openBci5, exg(8), 250, '3'],
  ['OpenBCI GUI text', write.openBci3, exg(8), 250, undefined],
  ['BrainFlow', write.brainFlow, CYTON, 250, '3'],
  ['muse-lsl', write.museLsl, MUSE, 256, '3'],
  ['Mind Monitor', write.mindMonitor, MUSE, 256, '/Marker/3'],
  ['EmotivPRO CSV', write.emotiv, ['AF3', 'F7'], 128, '3'],
  ['EmotivPRO CSV', write.oldEmotiv, ['AF3', 'F7'], 128, '3'],
])('%s %#', (format, text, names, rate, marker) => {
  const values = Object.fromEntries(
    names.map((name, k) => [name, SAMPLES.map((n) => (n % 50) + 100 * k)]),
  );

  test('gives its electrodes, rate and markers, though rows share a time', async () => {
    const recording = await open(text(SAMPLES));
    expect(recording).toMatchObject({ format, rate, gaps: [], warnings: [] });
    expect(recording.values).toEqual(values);
    expect(recording.annotations).toEqual(
      marker ? [{ onsetSeconds: 20 / rate, text: marker }] : [],
    );
  });

  test('survives Windows and a title', async () => {
    const saved = Buffer.from(
      `\ufeffSession 3\n${text(SAMPLES)}`.replaceAll('\n', '\r\n'),
      'utf16le',
    );
    expect(await open(saved)).toMatchObject({ format, values, warnings: [] });
  });

  test('shows a long loss as a gap', async () => {
    const { gaps } = await open(text(without(501, 640)));
    expect(gaps).toHaveLength(1);
    expect(Math.abs(gaps[0].durationSeconds - 640 / rate)).toBeLessThan(0.05);
    // Where stamps are whole seconds and the counter has come full circle, the place is as coarse.
    expect(Math.abs(gaps[0].startSeconds - 501 / rate)).toBeLessThan(0.01);
  });

  test('gives its whole rows when cut short', async () => {
    const whole = text(SAMPLES);
    const recording = await open(whole.slice(0, whole.trimEnd().lastIndexOf('\n') + 6));
    expect(recording.values[names[0]]).toEqual(values[names[0]].slice(0, -1));
    expect(recording.warnings).toEqual([expect.stringMatching(/cut short/)]);
  });
});

test.each([
  ['a Cyton', { rate: 250 }, 3],
  ['a Daisy', { channels: 16, rate: 125, count: (n) => (2 * n) % 256 }, 3],
  ['an early Ganglion', { channels: 4, rate: 200, count: (n) => n % 201 }, 3],
  [
    'a Ganglion',
    { channels: 4, rate: 200, count: (n) => n % 201 && 100 + Math.ceil((n % 201) / 2) },
    4,
  ],
  ['a late Ganglion', { channels: 4, rate: 200, count: (n) => 100 + ((n >> 1) % 100) }, 4],
])('the counter of %s shows a few lost samples', async (_, board, lost) => {
  expect((await open(write.openBci5(SAMPLES, board))).gaps).toEqual([]);
  const { gaps } = await open(write.openBci5(without(254, lost), board));
  expect(gaps).toEqual([gapAt(254 / board.rate, lost / board.rate)]);
});

test.each([4, 16])('an old OpenBCI file of %d channels is told by its width', async (count) => {
  const { values, assumptions } = await open(write.openBci3(SAMPLES, count));
  expect(Object.keys(values)).toEqual(exg(count));
  expect(assumptions[0]).toMatch(`suggests ${count}`);
});

test('an old OpenBCI file can have decimal commas between its commas', async () => {
  const text = write.openBci3(SAMPLES);
  expect((await open(text.replaceAll('.', ','))).values).toEqual((await open(text)).values);
});

test.each([
  [{ channels: 16, columns: 32, rate: 125 }, 'P4'],
  [{ channels: 4, columns: 15, rate: 200 }, 'EXG Channel 3'],
  [{ rate: 1000 }, 'O2'],
])("BrainFlow's board and rate are told from %o", async (board, last) => {
  const { rate, channels } = await open(write.brainFlow(SAMPLES, board));
  expect([rate, channels.at(-1).name]).toEqual([board.rate, last]);
});

test('given names replace numbers and defaults', async () => {
  const channelNames = ['t3', '-', '-', '-', '-', '-', '-', 'F4'];
  for (const text of [write.openBci5, write.brainFlow]) {
    const { values, assumptions } = await open(text(SAMPLES), { channelNames });
    expect([Object.keys(values), values.F4[0]]).toEqual([['T7', 'F4'], 700]);
    expect(assumptions.join()).not.toMatch('--channel-names');
  }
});

test('bare columns are read once they are named', async () => {
  for (const text of ['0,1.5,2\n1,3,4\n', '0;1,5;2\n1;3;4\n', '# a\n0 1.5 2\n1 3 4']) {
    await expect(open(text, { sampleRate: 128 })).rejects.toThrow(/--channel-names/);
    const { values } = await open(text, { sampleRate: 128, channelNames: ['-', 'F3', 'F4'] });
    expect(values).toEqual({ F3: [1.5, 3], F4: [2, 4] });
  }
});

test('Mind Monitor at a row a second holds no usable EEG, whatever rate is given', async () => {
  await expect(open(write.mindMonitor(SAMPLES, 1), { sampleRate: 256 })).rejects.toThrow(
    /no usable EEG/,
  );
  expect((await open(write.mindMonitor(SAMPLES, 220))).rate).toBe(220);
});

test('a label that is held over rows is one annotation', async () => {
  const { annotations } = await open('F3,label\n1,0\n2,0\n3,joy\n4,joy\n5,joy\n', {
    sampleRate: 1,
  });
  expect(annotations).toEqual([
    { onsetSeconds: 0, durationSeconds: 2, text: '0' },
    { onsetSeconds: 2, durationSeconds: 3, text: 'joy' },
  ]);
});

test('a bad cell in the first bare row is an error, and does not make the row a title', async () => {
  await expect(open(write.brainFlow(SAMPLES).replace('100.000000', '#NUM!'))).rejects.toThrow(
    /line 1, column Fp2/,
  );
});

test("Mind Monitor's times can be in a spreadsheet's local form", async () => {
  const text = write.mindMonitor(SAMPLES).replaceAll('2023-11-14', '14.11.2023');
  expect(await open(text)).toMatchObject({ rate: 256, gaps: [], warnings: [] });
});

test.each([
  ['name,F3\na,1\nb,2\nTotal,3\n', /line 4 is a summary/],
  [Buffer.from('F3,event\n1,müde\n2,\n', 'latin1'), /"müde" were read as Windows-1252/],
])('warning %#', async (content, message) => {
  const { values, warnings } = await open(content, { sampleRate: 128 });
  expect({ values, warnings }).toEqual({
    values: { F3: [1, 2] },
    warnings: [expect.stringMatching(message)],
  });
});
