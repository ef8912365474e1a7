import { symlinkSync } from 'node:fs';
import { basename, join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { SegmentReader } from '../../../host/data/datasets/segments.ts';
import { InputError } from '../../../host/support/errors.ts';
import { scratchFolder } from '../../helpers/scratch.ts';
import { countingEdf, opened, writeTree } from '../datasets/support.ts';

const scratch = scratchFolder();
let trees = 0;
const tree = (files) => writeTree(join(scratch, String(trees++)), files);

describe('GAMEEMO', () => {
  const FILES = Object.fromEntries(
    ['S02G1', 'S02G3', 'S10G4'].flatMap((play) =>
      [
        `Raw EEG Data/.csv format/${play}AllRawChannels.csv`,
        `Raw EEG Data/.mat format/${play}AllRawChannels.mat`,
        `Preprocessed EEG Data/.csv format/${play}AllChannels.csv`,
      ].map((path) => [`GAMEEMO/(${play.slice(0, 3)})/${path}`, '"AF3","AF4",\n1,2,\n']),
    ),
  );
  const CLEAN = 'subject,game,valence,arousal\nS02,G1,2,3.5\nS10,G4,8,7\nS28,G1,1,1\n';

  test.each(
    Object.entries({
      clean: CLEAN,
      numbers: 'Ratings\n\nParticipant;Trial;Arousal;Valence;\n2;1;3,5;2;\n10;4;7;8;\n2;3;N/A;4;\n',
      names: CLEAN.replace('S02,G1', '(s02),Boring').replace('G4', 'funny'),
      files: 'file,valence,arousal\nx\\S02G1AllRawChannels.csv,2,3.5\nS10G4,8,7\n',
    }),
  )('takes the raw recordings, with ratings: %s', async (_, ratings) => {
    const { trials, skipped } = await opened(tree({ ...FILES, 'SAM ratings.csv': ratings }));
    expect(trials).toMatchObject([
      { subject: 'S02', trial: 'G1', valence: 2, arousal: 3.5, sampleRate: 128 },
      { subject: 'S10', trial: 'G4', valence: 8, arousal: 7 },
    ]);
    expect(basename(trials[0].file)).toBe('S02G1AllRawChannels.csv');
    expect(skipped).toMatchObject([{ subject: 'S02', trial: 'G3' }]);
  });

  test('takes a table from elsewhere, and labels by game without one', async () => {
    const ratings = join(tree({ 'sam.csv': CLEAN }), 'sam.csv');
    expect(await opened(tree(FILES), { ratings })).toMatchObject({ tables: [ratings] });
    const { trials, warnings } = await opened(tree(FILES));
    expect(trials.map(({ label }) => label)).toEqual(['boring', 'horror', 'funny']);
    expect(warnings).toEqual([expect.stringMatching(/--ratings/)]);
  });

  test.each([
    [`${CLEAN}2,1,5,5\n`, /line 5 rates S02G1, as .*line 2 does/],
    [`${CLEAN}S03,G5,5,5\n`, /line 5, column game: "G5" is unclear/],
    [`${CLEAN}S03,G1,0,5\n`, /0 is outside the scale/],
    ['subject,valence\nS02,5\n', /not a table of ratings/],
    ['subject,game,valence,Valence\nS02,G1,5,6\n', /two columns named valence/],
    ['subject,game,valence\nS27,G1,5\n', /no usable trial/],
  ])('refuses %j', async (ratings, message) => {
    await expect(opened(tree({ ...FILES, 'ratings.csv': ratings }))).rejects.toThrow(message);
  });
});

describe('BIDS', () => {
  const edf = countingEdf(60);
  const tsv = (...rows: string[]) => `${rows.join('\n').replaceAll(' ', '\t')}\n`;
  const RUN = 'sub-01/eeg/sub-01_task-film';
  const single = (events: string, others = {}) =>
    tree({ [`${RUN}_eeg.edf`]: edf, [`${RUN}_events.tsv`]: events, ...others });

  test('lasting events are trials, and the nearest events.tsv applies', async () => {
    const own = tsv(
      'onset duration trial_type',
      ...['0 5 Baseline', '5 40 block', '5.000 10.010 joy', '7 0 press', '15 10 fear'],
      ...['20 9 late', '30 2 BAD_muscle', '46 4 n/a', '-1 3 early'],
    );
    const { trials, baselines, skipped, layout, warnings } = await opened(
      single(own, {
        'task-film_events.tsv': tsv('onset duration trial_type', '2 4 calm'),
        'sub-02/ses-a/eeg/sub-02_ses-a_task-film_run-1_eeg.edf': edf,
        'sub-02/ses-a/eeg/sub-02_ses-a_task-rest_eeg.edf': edf,
        'sub-02/sub-02_channels.tsv': tsv('name type status', 'F3 EEG bad', 'F4 EEG good'),
        [`derivatives/clean/${RUN}_eeg.edf`]: edf,
      }),
    );
    expect(layout).toBe('BIDS');
    expect(trials).toMatchObject([
      { subject: 'sub-01', trial: 'task-film_3', label: 'joy', startSeconds: 5, endSeconds: 15 },
      { subject: 'sub-01', trial: 'task-film_5', label: 'fear' },
      { subject: 'sub-02', session: 'ses-a', trial: 'ses-a_task-film_run-1_1', label: 'calm' },
    ]);
    expect(baselines).toMatchObject([{ subject: 'sub-01', trial: '', endSeconds: 5 }]);
    expect(skipped.map(({ trial, reason }) => `${trial}: ${reason}`)).toEqual([
      'task-film_8: no trial_type',
      'task-film_9: no onset within the recording',
      'task-film_2: overlaps another event',
      'task-film_6: overlaps another event',
      'ses-a_task-rest: no events.tsv',
    ]);
    expect(warnings[0]).toMatch(/marks channels as bad: F3\./);
    const [samples] = (await new SegmentReader().readRuns(trials[1], ['F3'], 16))[0].microvolts;
    expect([samples[0], samples.length]).toEqual([240, 160]);
  });

  test('ratings take their scale from events.json', async () => {
    const events = tsv(
      'onset duration trial_type Valence',
      '0 5 film 2',
      '5 5 fix n/a',
      '10 5 film 5',
    );
    const sidecar = JSON.stringify({ Valence: { Levels: { 1: 'sad', 5: 'glad' } } });
    const dataset = await opened(single(events, { 'task-film_events.json': sidecar }));
    expect(dataset).toMatchObject({
      ratingScale: { min: 1, max: 5 },
      trials: [{ valence: 2 }, { valence: 5 }],
      skipped: [{ reason: 'no valence' }],
    });
    expect(dataset.trials[0]).not.toHaveProperty('label');
    await expect(opened(single(events, { 'events.json': '{' }))).rejects.toThrow(/not valid JSON/);
  });

  test.each([
    [
      tsv('onset duration trial_type', '1 0 go', '9 n/a go'),
      /event that has a duration.*eegforge manifest/,
    ],
    [tsv('onset duration valence', '1 5 50'), /line 2, column valence: 50 is outside/],
    [tsv('onset duration trial_type', 'soon 5 a'), /"soon" is not a number/],
    [tsv('time trial_type', '1 a'), /not a table of events/],
  ])('refuses %j', async (events, message) => {
    await expect(opened(single(events))).rejects.toThrow(message);
  });

  test('any events give trials that share no time, or an InputError', async () => {
    const time = fc.oneof(fc.nat(30).map(String), fc.constantFrom('n/a', '-1', '0.02', '4.98'));
    const row = fc.tuple(time, time, fc.constantFrom('a', 'b', 'baseline', 'n/a'));
    const folder = single('');
    const property = fc.asyncProperty(fc.array(row), async (rows) => {
      const events = tsv('onset duration trial_type', ...rows.map((cells) => cells.join(' ')));
      const result = await opened(writeTree(folder, { [`${RUN}_events.tsv`]: events })).catch(
        (error) => error,
      );
      if (result instanceof Error) {
        expect(result).toBeInstanceOf(InputError);
        return void expect(result.message).toMatch(/no usable trial|event that has a duration/);
      }
      result.trials.forEach(({ startSeconds, endSeconds }, index) => {
        expect(startSeconds).toBeGreaterThanOrEqual(result.trials[index - 1]?.endSeconds ?? 0);
        expect(endSeconds).toBeGreaterThan(startSeconds);
      });
    });
    await fc.assert(property, { numRuns: 80 });
  });
});

test('a folder of datasets names them, and a loop of links ends', async () => {
  const folder = tree({ 'pilot/trials.csv': '' });
  symlinkSync(folder, join(folder, 'loop'), 'junction');
  await expect(opened(folder)).rejects.toThrow(`Did you mean ${join(folder, 'pilot')}?`);
});

test('a fingerprint covers the files that a header names', async () => {
  const header =
    'Brain Vision Data Exchange Header File Version 1.0\n[Common Infos]\nDataFile=Old.eeg\n';
  const printWith = (samples: string) => {
    const file = join(tree({ 'new.vhdr': header, 'old.eeg': samples }), 'new.vhdr');
    return new SegmentReader().fingerprint({ file, subject: '', trial: '', origin: file });
  };
  expect(await printWith('ab')).toBe(await printWith('ab'));
  expect(await printWith('ab')).not.toBe(await printWith('ac'));
});
