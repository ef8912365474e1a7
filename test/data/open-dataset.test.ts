import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { isDataset, openDataset } from '../../host/data/open-dataset.ts';
import { InputError } from '../../host/support/errors.ts';
import { collectingReporter } from './formats/fixtures.ts';
import { scratchFolder } from '../helpers/scratch.ts';

const folder = scratchFolder();
const manifest = join(folder, 'trials.csv');
mkdirSync(join(folder, 'raw'));
for (const file of ['a.csv', 'b.csv', 'raw/é.csv']) {
  writeFileSync(join(folder, file), 'subject,trial,label,F3\n1,1,calm,5\n');
}

async function open(content: string | Buffer, options = {}) {
  writeFileSync(manifest, content);
  const reporter = collectingReporter();
  return { ...(await openDataset(folder, { ...options, reporter })), warnings: reporter.warnings };
}

const CLEAN = 'file,subject,trial,start,end,rate,valence\nraw/é.csv,S1,t,0.5,60,128,7.5\n';

test.each(
  Object.entries({
    clean: CLEAN,
    'Excel in Europe': `\ufeffFile;Subject;Trial;Start (s);End (s);Rate [Hz];Valence (1-9);;\r\nraw\\é.csv;S1;t;0,5;60;128;7,5;;\r\n;;;\r\n`,
    'UTF-16 with tabs': Buffer.from(`\ufeff${CLEAN.replaceAll(',', '\t')}`, 'utf16le'),
    'a title and comments': `Pilot experiment, 2026\n\n${CLEAN}# more to come\n`,
    spaces: CLEAN.replaceAll(',', ' , '),
    'a path in another case and form': CLEAN.replace('raw/é', 'RAW/e\u0301'),
    'extra columns': CLEAN.replace('\n', ',date,notes\n').replace('7.5', '7.5,1/2/26,"a,\nb"'),
  }),
)('%s gives the clean result', async (_, content) => {
  const { trials, warnings, synthetic } = await open(content);
  expect({ warnings, synthetic }).toEqual({ warnings: [], synthetic: false });
  expect(trials).toEqual([
    {
      file: join(folder, 'raw', 'é.csv'),
      subject: 'S1',
      trial: 't',
      startSeconds: 0.5,
      endSeconds: 60,
      sampleRate: 128,
      valence: 7.5,
      origin: expect.stringMatching(/trials.csv line [24]$/),
    },
  ]);
  expect(await isDataset(manifest)).toBe(true);
});

const RATED = 'file,subject,trial,valence\n';
const TIMED = 'file,subject,trial,start,end,rate,role,label\n';

test('keeps baselines apart, and shares a rate between the rows of a file', async () => {
  const { trials, baselines, warnings } = await open(
    `${TIMED}a.csv,S,,0,5,250,Baseline,\na.csv,S,1,5,9,,,calm\na.csv,S,2,9,,,trial,glad\n`,
  );
  expect(baselines).toMatchObject([{ trial: '', endSeconds: 5 }]);
  expect(trials).toMatchObject([{ label: 'calm', sampleRate: 250 }, { label: 'glad' }]);
  expect(warnings).toEqual([]);
});

test('takes another rating scale', async () => {
  const ratingScale = { min: -1, max: 1 };
  expect(await open(`${RATED}a.csv,S,1,-1\n`, { ratingScale })).toMatchObject({
    ratingScale,
    trials: [{ valence: -1 }],
  });
  await expect(open(CLEAN, { ratingScale: { min: 9, max: 1 } })).rejects.toThrow(
    /not a rating scale/,
  );
});

test('a given rate serves the rows that have none', async () => {
  const { trials, warnings } = await open(`${TIMED}a.csv,S,1,,,250,,x\nb.csv,S,2,,,,,y\n`, {
    sampleRate: 128,
  });
  expect(trials.map((trial) => trial.sampleRate)).toEqual([250, 128]);
  expect(warnings[0]).toMatch(/line 2 gives a rate of 250 Hz/);
});

test('names that differ only in case are one name', async () => {
  const { trials, warnings } = await open(`${TIMED}a.csv,S1,1,,,,,Calm\nb.csv,s1,2,,,,,calm\n`);
  expect(trials[1]).toMatchObject({ subject: 'S1', label: 'Calm' });
  expect(warnings).toHaveLength(2);
});

test.each([
  ['file,subject,trial,valence,arousel\na.csv,S,1,5,5\n', /Did you mean arousal by "arousel"/],
  ['file,subject,trial,valence,start_time\na.csv,S,1,5,5\n', /Did you mean start/],
  ['file,subject,trial,valence,arousal\na.csv,S,1,5,\n', /column arousal is empty/],
  [`${TIMED}a.csv,S,,0,6,,baseline,\na.csv,S,1,5,9,,,x\n`, /line 3 overlaps .*line 2/],
  [`${TIMED}a.csv,Z,,,,,baseline,\nb.csv,S,1,,,,,x\n`, /line 2 is a baseline for no trial/],
  [Buffer.from(CLEAN, 'latin1'), /read as Windows-1252/],
])('warning %#', async (content, message) => {
  expect((await open(content)).warnings).toEqual([expect.stringMatching(message)]);
});

test.each([
  ['', /not a manifest: it is empty/],
  ['F3,F4\n1,2\n', /not a manifest/],
  [RATED, /lists no trials/],
  ['filename,subject,trial,label\n', /no column file .*Did you mean file by "filename"/],
  ['file,subject,trial,valance\n', /nothing to predict.*Did you mean valence/],
  ['file,subject,trial,label,Label\n', /two columns named label/],
  ['file,subject,trial,label,start (ms)\n', /Give it in seconds/],
  [`${RATED}a.csv,S,1,\n`, /no trial a rating/],
  [`${RATED}a.csv,S,1,5\nb.csv,S,2,\n`, /line 3, column valence: the cell is empty/],
  [`${RATED}a.csv,S,1,10\n`, /line 2, column valence: 10 is outside.*--rating-scale/],
  [`${RATED}a.csv,S,1,high\n`, /"high" is not a number/],
  [`${RATED}a.csv,S,1,7,5\n`, /"5" in column 5/],
  [`${RATED}a.csv,,1,5\n`, /column subject: the cell is empty/],
  [`${RATED}a.cvs,S,1,5\n`, /line 2: .*a.cvs does not exist.*Did you mean a.csv/],
  [`${RATED}raw,S,1,5\n`, /is not a file/],
  [`${RATED}a.csv,S,1,5\nb.csv,S,1,5\n`, /line 3 repeats the subject and trial of .*line 2/],
  [`${RATED}a.csv,S,1,5\n./a.csv,Z,2,5\n`, /score the same samples/],
  [`${TIMED}a.csv,S,1,4,9,,,x\na.csv,S,2,0,5,,,y\n`, /score the same samples/],
  [`${TIMED}a.csv,S,1,5,5,,,x\n`, /column end: 5 is not after/],
  [`${TIMED}a.csv,S,1,-1,5,,,x\n`, /column start: -1 is negative/],
  [`${TIMED}a.csv,S,1,,,0,,x\n`, /0 is not a sample rate/],
  [`${TIMED}a.csv,S,1,0,5,128,,x\na.csv,S,2,5,9,256,,y\n`, /a rate of 256 Hz, but/],
  [`${TIMED}a.csv,S,1,,,,basline,x\n`, /Did you mean baseline/],
])('refuses %j', async (content, message) => {
  await expect(open(content)).rejects.toThrow(message);
});

test('a missing manifest is named', async () => {
  await expect(openDataset(join(folder, 'raw'))).rejects.toThrow(
    /has no trials.csv.*eegforge manifest/,
  );
  await expect(openDataset(join(folder, 'none'))).rejects.toThrow(/none: it does not exist/);
});

test('tells a dataset from a recording with label columns', async () => {
  const paths = ['.', 'a.csv', 'none'].map((name) => join(folder, name));
  expect(await Promise.all(paths.map(isDataset))).toEqual([true, false, false]);
});

test('any rows give trials within the scale, or an InputError', async () => {
  const junk = fc.constantFrom(
    '',
    '"',
    '#',
    '..',
    '\0',
    '1,5',
    'C:\\x',
    '-1',
    '10',
    'x'.repeat(300),
  );
  const cell = (...good: string[]) =>
    fc.oneof({ arbitrary: fc.constantFrom(...good), weight: 6 }, junk);
  const row = fc.tuple(cell('a.csv', 'b.csv'), cell('S'), cell('1', '2'), cell('1', '9'));
  await fc.assert(
    fc.asyncProperty(fc.array(row, { maxLength: 3 }), async (rows) => {
      const result = await open(RATED + rows.join('\n')).catch((error) => error);
      if (result instanceof Error) expect(result).toBeInstanceOf(InputError);
      else
        for (const { valence } of result.trials)
          expect(Math.abs(valence - 5)).toBeLessThanOrEqual(4);
    }),
    { numRuns: 300 },
  );
});
