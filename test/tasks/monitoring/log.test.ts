// The files of a log, written from events with no board.

import fc from 'fast-check';
import {
  appendFileSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  writeFileSync,
  writeSync,
} from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { draftRows } from '../../../host/data/draft-manifest.ts';
import { meaningOf } from '../../../host/data/layouts/monitor-markers.ts';
import { isDataset, openDataset } from '../../../host/data/open-dataset.ts';
import { framesPerRecord } from '../../../host/tasks/monitoring/log/bdf-writer.ts';
import { readLog } from '../../../host/data/logs/read.ts';
import { readRecording } from '../../../host/data/formats/read.ts';
import { silentReporter } from '../../../host/support/reporter.ts';
import { marker, noise, scratch, SHAPE, signal, written } from './log-events.ts';

vi.mock('node:fs', async (original) => {
  const real = await original();
  return { ...real, writeSync: vi.fn(real.writeSync) };
});
const { writeSync: reallyWrite } = await vi.importActual('node:fs');

const SCALE = { min: 1, max: 9 };

test("a record lasts at most a second, and the header's eight characters give the rate exactly", () => {
  fc.assert(
    fc.property(fc.integer({ min: 16, max: 4096 }), (sampleRate) => {
      const frames = framesPerRecord({ ...SHAPE, sampleRate });
      expect(frames).toBeLessThanOrEqual(sampleRate);
      expect(frames / Number(String(frames / sampleRate).slice(0, 8))).toBeCloseTo(sampleRate, 9);
    }),
  );
});

test('a disk that fills at any write gives a clear error, and leaves files that open', async () => {
  const events = [marker(0, 'a'), signal(1, 0, noise(100)), signal(2, 5, noise(70))];
  for (let failing = 0; ; failing++) {
    let writes = 0;
    vi.mocked(writeSync).mockImplementation((file, bytes, offset, length, position) => {
      // Half of the bytes still fit. Bytes that replace others always do.
      const isFull = length > 8 || position > 256 ? writes++ - failing : -1;
      if (isFull > 0) throw Object.assign(new Error('no space'), { code: 'ENOSPC' });
      return reallyWrite(file, bytes, offset, isFull === 0 ? length >> 1 : length, position);
    });
    const folder = mkdtempSync(join(scratch, 'full-'));
    const error = await written(events, { folder }).then(
      () => undefined,
      (thrown) => thrown,
    );
    vi.mocked(writeSync).mockImplementation(reallyWrite);
    if (!error) return expect(failing).toBe(10);
    expect(error.message).toMatch(
      /^Cannot write .*log-001.*: the disk is full\. Free some space\.$/,
    );
    for (const name of readdirSync(folder).filter((name) => name !== 'log-001.jsonl'))
      expect((await readRecording(join(folder, name))).channels).toHaveLength(2);
    if (failing > 0) await readLog(join(folder, 'log-001.jsonl'));
  }
});

test('an unfinished last line is passed over; other damage, and a newer version, are refused', async () => {
  const path = join(await written([signal(1, 0, noise(64)), marker(0, 'a')]), 'log-001.jsonl');
  const whole = readFileSync(path, 'utf8');
  appendFileSync(path, '{"type":"weather"}\n{"type":"mark');
  expect((await readLog(path)).markers).toHaveLength(1);
  for (const [from, to, message] of [
    ['"version":1', '"version":3', /version 3.*Update eegforge/],
    ['"text":"a"', '"text":a', /line 4 is damaged: it is not JSON/],
    ['"file":"', '"file":"../', /line 3 is damaged: its file/],
  ]) {
    writeFileSync(path, whole.replace(from, to));
    await expect(readLog(path)).rejects.toThrow(message);
  }
});

test('markers divide a log into trials and baselines, which a gap divides further', async () => {
  const texts = { 1: 'baseline', 3: 'calm', 4: 'mark', 6: 'busy', 22: 'end', 29.5: 'late' };
  const markers = Object.entries(texts).map(([at, text]) => marker(Number(at), text));
  const folder = await written([signal(1, 0, noise(1280)), signal(2, 20, noise(1280)), ...markers]);
  const { trials, baselines, skipped } = await openDataset(folder);
  const spans = (segments) =>
    segments.map((one) => [one.label, one.file.at(-5), one.startSeconds, one.endSeconds]);
  expect(spans(trials)).toEqual([
    ['calm', '1', 3, 6],
    ['busy', '1', 6, 10],
    ['busy', '2', 0, 2],
  ]);
  expect(spans(baselines)).toEqual([[undefined, '1', 1, 3]]);
  expect(skipped).toHaveLength(1);
  expect(await isDataset(join(folder, 'log-001.jsonl'))).toBe(true);
});

test('a folder of logs has a subject for each folder; one with no markers says what to do', async () => {
  const all = mkdtempSync(join(scratch, 'all-'));
  for (const name of ['ada', 'bo', 'bo'])
    await written([signal(1, 0, noise(256)), marker(1, 'mark')], { folder: join(all, name) });
  const { trials, unlabelled } = await openDataset(all);
  expect(trials.map(({ session }) => session)).toEqual(
    trials.map(({ trial }) => trial.replace(/.\d+$/, '')),
  );
  expect(trials.map((one) => `${one.subject} ${one.trial}`)).toEqual([
    'ada log-001/1',
    'bo log-001/1',
    'bo log-002/1',
  ]);
  expect(unlabelled).toMatch(/no marker .* press \/ and type a label/);
  const draft = await draftRows(all, all, { reporter: silentReporter });
  expect(draft.map(({ file }) => file)).toContain('bo/log-002-001.bdf');
});

test.each([
  ['valence=7 arousal=3', { valence: 7, arousal: 3 }],
  ['Valence: 2,5; dominance 4', { valence: 2.5, dominance: 4 }],
  ['v7,a3', { valence: 7, arousal: 3 }],
  ['a=3', { arousal: 3 }],
  ['A1', { label: 'A1' }],
  ['video 2', { label: 'video 2' }],
])('the marker %s means %o', (text, targets) => {
  expect(meaningOf(text, 'here', SCALE).targets).toEqual(targets);
});

test('ratings that are unclear are refused', async () => {
  for (const [text, message] of [
    ['v70 a3', /here: .* outside the scale of 1 to 9/],
    ['valence=high', /not all ratings/],
    ['v1 v2', /valence twice/],
  ])
    expect(() => meaningOf(text, 'here', SCALE)).toThrow(message);
  const folder = await written([signal(1, 0, noise(640)), marker(0, 'v1 a2'), marker(2, 'v=3')]);
  await expect(openDataset(folder)).rejects.toThrow(
    /line 5 rates valence, but .* valence, arousal/,
  );
});

const prediction = (window) => ({
  type: 'prediction',
  elapsed: 2 + window,
  window,
  values: {},
  lost: 0,
  words: [],
});

test('lines that were deleted, repeated, copied or cut off do not pass unseen', async () => {
  const windows = Array.from({ length: 29 }, (_, window) => prediction(window));
  const folder = await written([signal(1, 0, noise(30 * 128)), marker(0, 'v7 a3'), ...windows]);
  const path = join(folder, 'log-001.jsonl');
  const lines = readFileSync(path, 'utf8').split(/(?<=\n)/);
  const warn = vi.fn();
  const openedAs = (edited) => {
    writeFileSync(path, edited.join(''));
    return openDataset(folder, { reporter: { ...silentReporter, warn } });
  };
  expect((await openedAs(lines)).trials).toMatchObject([{ endSeconds: 30 }]);
  expect(warn).not.toHaveBeenCalled();
  await expect(openedAs(lines.toSpliced(10, 1))).rejects.toThrow(/line 11.*missing or repeated/);
  await expect(openedAs(lines.toSpliced(10, 0, lines[10]))).rejects.toThrow(/line 12.*repeated/);
  await expect(openedAs(lines.slice(1))).rejects.toThrow(/line 1 is damaged: its format/);
  expect((await openedAs(lines.slice(0, -20))).trials).toMatchObject([{ endSeconds: 10 }]);
  expect(warn).toHaveBeenCalledWith(expect.stringMatching(/ends 20 s before/));
  writeFileSync(join(folder, 'copy.jsonl'), lines.join(''));
  await expect(openedAs(lines)).rejects.toThrow(/logs of the same signal/);
});
