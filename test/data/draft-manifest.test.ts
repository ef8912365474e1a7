import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeEach, expect, test } from 'vitest';
import { manifestLines } from '../../host/entry/cli/output/data.ts';
import { manifest } from '../../host/tasks/manifest.ts';
import { guessSubject } from '../../host/data/draft-trials.ts';
import { scratchFolder } from '../helpers/scratch.ts';
import { countingEdf, opened, writeTree } from './datasets/support.ts';

const scratch = scratchFolder();
let said: string[];
beforeEach(() => void (said = []));

async function drafted(name: string, files, options = {}) {
  const folder = writeTree(join(scratch, name), files);
  const reporter = { progress: () => undefined, warn: (text) => void said.push(text) };
  said.push(manifestLines(await manifest(folder, { ...options, reporter }), [folder]).join('\n'));
  return readFileSync(join(scratch, name, 'trials.csv'), 'utf8')
    .trimEnd()
    .split('\n');
}

test('gives a row to each recording, and asks for what is missing', async () => {
  const files = { 'ana/10.csv': 'F3,F4\n1,2\n', 'ana/2.edf': countingEdf(4), 'ben/2.edf': 'junk' };
  expect(await drafted('plain', files)).toEqual([
    'file,subject,trial,rate,valence,arousal,label',
    'ana/2.edf,ana,2,,,,',
    'ana/10.csv,ana,10,,,,',
  ]);
  expect(said.join('\n')).toMatch(/Left out: .*ben.2.edf[^]*label for 2 trials.\nFill in the rate/);
  expect((await drafted('rated', files, { rate: 250 })).slice(1)).toEqual([
    'ana/2.edf,ana,2,,,,',
    'ana/10.csv,ana,10,250,,,',
  ]);
});

test('annotations become trials that open as they are', async () => {
  const rows = await drafted('marked', {
    'S01.edf': countingEdf(60, [
      [0, 5, 'Baseline'],
      [5, 10, 'joy, mild'],
      [8, 0, 'blink'],
    ]),
    '=S02.edf': countingEdf(60, [
      [2, 0, 'calm'],
      [20, 0, 'calm end'],
      [30, 0, 'fear'],
    ]),
  });
  expect(rows).toEqual([
    'file,subject,trial,start,end,role,label',
    "./=S02.edf,S02,'=S02 #1,2,20,,calm",
    "./=S02.edf,S02,'=S02 #2,30,60,,fear",
    'S01.edf,S01,,0,5,baseline,',
    'S01.edf,S01,S01 #1,5,15,,"joy, mild"',
  ]);
  const { trials, warnings } = await opened(join(scratch, 'marked'));
  expect(trials.map(({ label }) => label)).toEqual(['calm', 'fear', 'joy, mild']);
  expect(warnings).toEqual([]);
});

test('keeps the sessions that BIDS and logs name', async () => {
  const bids = await drafted('sittings', { 'sub-a/ses-2/sub-a_ses-2_eeg.edf': countingEdf(9) });
  expect(bids).toEqual([
    'file,subject,session,trial,valence,arousal,label',
    'sub-a/ses-2/sub-a_ses-2_eeg.edf,sub-a,ses-2,sub-a_ses-2_eeg,,,',
  ]);
  const signals = ['001-001', '001-002', '002-001'].map((n) => [
    `ana/log-${n}.bdf`,
    countingEdf(9),
  ]);
  const logs = await drafted('logs', { 'ana/log-001.jsonl': '{}', ...Object.fromEntries(signals) });
  expect(logs.slice(1).map((row) => row.split(',')[2])).toEqual([
    'ana/log-001',
    'ana/log-001',
    'ana/log-002',
  ]);
});

test("BIDS's markers and GAMEEMO's names are used", async () => {
  const bids = await drafted('bids', {
    'sub-a/eeg/sub-a_eeg.edf': countingEdf(9),
    'sub-a/eeg/sub-a_events.tsv': 'onset\tduration\ttrial_type\tvalence\n1\t0\tgo\t7\n',
  });
  expect(bids.slice(1)).toEqual(['sub-a/eeg/sub-a_eeg.edf,sub-a,sub-a_eeg #1,1,9,7,go']);
  const gameemo = await drafted('gameemo', { 'S05G2AllRawChannels.csv': 'F3,F4\n1,2\n' });
  expect(gameemo.slice(1)).toEqual(['S05G2AllRawChannels.csv,S05,G2,128,,,']);
});

test('never replaces a manifest, and gives paths from where the new one lies', async () => {
  const folder = writeTree(join(scratch, 'kept'), {
    'Trials.CSV': 'file,subject,trial\n',
    'a.edf': countingEdf(4),
  });
  const own = join(folder, 'Trials.CSV');
  for (const output of [undefined, own]) {
    await expect(manifest(folder, { output })).rejects.toThrow(/Trials.CSV exists/);
  }
  const output = join(scratch, 'elsewhere', 'draft.csv');
  await manifest(folder, { output });
  expect(readFileSync(output, 'utf8').split('\n').slice(1)).toEqual(['../kept/a.edf,a,a,,,', '']);
  expect(readFileSync(own, 'utf8')).toBe('file,subject,trial\n');
});

test('refuses a folder without recordings', async () => {
  await expect(drafted('empty', { 'notes.pdf': '' })).rejects.toThrow(/holds no recording/);
  await expect(manifest(join(scratch, 'none'), {})).rejects.toThrow(/does not exist/);
});

test.each([
  ['raw/Subject04_2.edf', 'Subject04'],
  ['s07/s1.edf', 's07'],
  ['happy/P3-a.csv', 'P3'],
  ['ana/clips1.csv', 'ana'],
  ['ben_sad.csv', 'ben'],
])('takes %s to be of %s', (path, subject) => {
  expect(guessSubject(path)).toBe(subject);
});
