import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { writeSyntheticDataset } from '../../host/data/synthetic/dataset.ts';
import { eegforge, jsonOf } from '../helpers/cli.ts';
import { scratchFolder } from '../helpers/scratch.ts';

const cwd = scratchFolder();
const run = (line) => jsonOf(line.split(' '), { cwd });
const RECIPE = '--recipe wearable-auto';

await writeSyntheticDataset(join(cwd, 'data'), { subjects: 3, seconds: 16 });
// Too few trials to search, so that the model has every feature. The 195 of these 13 electrodes
// do not fill the rows of the clipping layer's map, which is then padded.
const channels = 'AF3 F7 F3 FC5 T7 P7 O1 O2 T8 FC6 F4 F8 AF4'.split(' ');
const TINY = { subjects: 1, trialsPerSubject: 2, seconds: 16, channels };
await writeSyntheticDataset(join(cwd, 'tiny'), TINY);

test('a model says what was chosen, as does its bundle for the nRF52840', async () => {
  const { chosen } = await run(`train data ${RECIPE} -o auto.model`);
  expect(chosen).toMatchObject({ candidates: 12, validation: 'subject' });
  await run('build auto.model --board nrf52840 -o nrf.bundle');
  for (const file of ['auto.model', 'nrf.bundle']) {
    expect((await run(`inspect ${file}`)).chosen).toEqual(chosen);
    const { stdout } = await eegforge(['inspect', file], { cwd });
    expect(stdout).toMatch(/with the linear model \(l2 \d+.* on held-out subjects\./);
  }
});

describe('a model of every feature', () => {
  beforeAll(async () => {
    expect((await run(`train tiny ${RECIPE} -o whole.model`)).featuresRead).toBe(195);
  });

  test.each(['native', 'mps2-an386', 'riscv32', 'pico'])('is exact on %s', async (board) => {
    await run(`build whole.model --board ${board} -o ${board}.bundle`);
    const result = await run(`verify ${board}.bundle tiny --board ${board} --windows 4`);
    expect(result).toMatchObject({ windows: 4, mismatches: 0 });
    expect(result.modelBytes).toBeLessThanOrEqual(32 * 1024);
  });
});

test('it trains on one electrode and two trials', async () => {
  const { featureCount, chosen } = await run(`train tiny ${RECIPE} --channels O1 -o one.model`);
  expect(featureCount).toBe(15);
  expect(chosen).toMatchObject({ isDefault: true, validation: 'none' });
});

test('it shrinks to a flash budget', async () => {
  await run(`train data ${RECIPE} --flash-budget 3k -o small.model`);
  const { chosen, shrunk } = await run('inspect small.model');
  expect(chosen.validation).toBe('subject');
  expect(shrunk.bytes).toBeLessThanOrEqual(3 * 1024);
});

test('select writes the outcome of the search, and compare takes both recipes', async () => {
  const options = `${RECIPE} --channels F3,F4`;
  await run(`select data ${options} --method rfe --keep 6 -o six.json`);
  expect(JSON.parse(readFileSync(join(cwd, 'six.json')))).not.toHaveProperty('search');
  const { recipes } = await run(`compare data ${options} --recipe six.json`);
  expect(recipes.map(({ featureCount }) => featureCount)).toEqual([30, 6]);
});
