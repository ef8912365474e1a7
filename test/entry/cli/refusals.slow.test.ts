import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { loadRecipe } from '../../../host/learning/recipes/load.ts';
import { eegforge, expectRefusal, jsonOf } from '../../helpers/cli.ts';
import { scratchFolder } from '../../helpers/scratch.ts';
import { generatedEeg } from '../../helpers/signals.ts';

const cwd = scratchFolder();
const rows = [...generatedEeg(0, 700)].map((value) => `${value.toFixed(2)},${(-value).toFixed(2)}`);
const files = {
  'good.csv': ['F3,F4', ...rows],
  'short.csv': ['F3,F4', ...rows.slice(0, 500)],
  'cell.csv': ['F3,F4', ...rows.with(40, '12,oops')],
  'missing.csv': ['file,subject,trial,rate,valence', 'gone.csv,S1,T1,128,5'],
  'rating.csv': ['file,subject,trial,rate,valence', 'good.csv,S1,T1,128,10'],
  'brief.csv': ['file,subject,trial,rate,valence', 'short.csv,S1,T1,128,5'],
  'one.csv': ['file,subject,trial,rate,valence', 'good.csv,S1,T1,128,5'],
  'two.csv': ['file,subject,trial,rate,valence', 'good.csv,S1,T1,128,2', 'other.csv,S2,T1,128,8'],
  'other.csv': ['F3,F4', ...rows.toReversed()],
  'out.csv': ['earlier'],
};
const knn = await loadRecipe('galvao-knn');
const recipes = {
  'band.json': { bands: { ...knn.bands, gamma: [30, 80] } },
  'levels.json': { windowSeconds: 0.25, hopSeconds: 0.25 },
  'classes.json': { targets: { as: 'highLow' } },
  'k.json': { model: { kind: 'knn', k: 50 } },
  'typo.json': { windowSecond: 4 },
};
for (const [name, changes] of Object.entries(recipes))
  files[name] = [JSON.stringify({ ...knn, ...changes })];
for (const [name, lines] of Object.entries(files)) writeFileSync(join(cwd, name), lines.join('\n'));

test.each([
  ['inspect nothing.csv', /nothing\.csv.*does not exist/],
  ['features good.csv -o out.csv', /good\.csv.*--rate/],
  ['features good.csv --rate 128 --channels F3,C4 -o out.csv', /good\.csv.*C4.*F3, F4/],
  ['features cell.csv --rate 128 -o out.csv', /cell\.csv.*42.*oops/],
  ['features short.csv --rate 128 -o out.csv', /short\.csv.*shorter than one 4 s window/],
  ['features good.csv --rate 128 -o good.csv', /good\.csv is one of this command's inputs/],
  ['features good.csv --rate 128 -o good.csv/below.csv', /Cannot write good\.csv\/below\.csv/],
  ['train missing.csv -o out.csv', /missing\.csv line 2.*gone\.csv/],
  ['train rating.csv -o out.csv', /rating\.csv line 2.*10/],
  ['train brief.csv -o out.csv', /brief\.csv line 2.*short\.csv.*shorter than one 4 s window/],
  ['train one.csv --recipe galvao-kn -o out.csv', /Did you mean galvao-knn\?/],
  ['evaluate one.csv --split subject', /one\.csv cannot give a subject split/],
  ['evaluate one.csv --split sideways', /shuffled, blocked, trial, subject/],
  ['train one.csv --seed -1 -o out.csv', /whole number/],
  ['verify a.bundle one.csv', /a.bundle: it does not exist/],
  ['train one.csv --recipe band.json -o out.csv', /band\.json.*80 Hz.*half of the rate/],
  [
    'train one.csv --recipe levels.json -o out.csv',
    /levels\.json.*wavelet level 3.*Raise windowSeconds/,
  ],
  ['train one.csv --recipe classes.json -o out.csv', /classes\.json.*one class/],
  ['train one.csv --recipe k.json -o out.csv', /50 neighbours.*Lower k/],
  ['train one.csv --recipe typo.json -o out.csv', /typo\.json.*Did you mean windowSeconds\?/],
  ['train one.csv --ecg EKG -o out.csv', /no channel EKG.*--ecg/],
  ['tarin', /Did you mean train\?/],
])('eegforge %s', async (command, message) => {
  await expectRefusal(command.split(' '), 2, message, { cwd });
  expect(readFileSync(join(cwd, 'out.csv'), 'utf8')).toBe('earlier');
});

test('a held-out class that training lacks draws a warning', async () => {
  const { status, stderr } = await eegforge(['evaluate', 'two.csv'], { cwd });
  expect(stderr).toContain(
    'For 2 held-out windows, the training data had no example of their valence (low, high)',
  );
  expect(status).toBe(0);
});

test('every command has help with an example', async () => {
  const { stdout } = await eegforge(['--help']);
  const commands = [...stdout.matchAll(/^ {2}([a-z]+) \[options\]/gm)].map(([, name]) => name);
  expect(commands).toEqual(expect.arrayContaining(['run', 'verify', 'doctor']));
  for (const command of commands)
    expect((await eegforge([command, '--help'])).stdout).toContain(`  eegforge ${command}`);
});

test('boards and recipes are listed', async () => {
  expect((await jsonOf(['boards'])).map(({ name }) => name)).toEqual(
    expect.arrayContaining(['mps2-an386', 'native']),
  );
  expect((await jsonOf(['recipes'])).map(({ name }) => name)).toContain('galvao-knn');
});

test('doctor names what is missing, and how to install it', async () => {
  expect(await jsonOf(['doctor'])).toMatchObject({ ok: true });
  const { status, stdout } = await eegforge(['doctor'], { env: { PATH: cwd } });
  expect(stdout).toMatch(/qemu-system-arm .*MISSING[^]*apt-get install .*gcc-arm-none-eabi/);
  expect(status).toBe(3);
});
