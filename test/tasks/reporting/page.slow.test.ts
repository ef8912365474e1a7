// Reports as the commands write them, read in Chromium. The EEG is synthetic.

import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { writeSyntheticDataset } from '../../../host/data/synthetic/dataset.ts';
import { csvLine } from '../../../host/support/text/csv-writer.ts';
import { expectRefusal, jsonOf } from '../../helpers/cli.ts';
import { scratchFolder } from '../../helpers/scratch.ts';
import { contrast, numbersOf, textOf, useBrowser } from './browser.ts';

const cwd = scratchFolder();
const open = useBrowser();
const RECIPE = {
  name: 'small',
  sampleRate: 128,
  windowSeconds: 1,
  hopSeconds: 1,
  preprocessing: [{ step: 'detrend', cutoffHz: 0.5 }],
  bands: { alpha: [8, 13], beta: [13, 30] },
  features: [{ bands: ['alpha', 'beta'], names: ['activity', 'mobility', 'complexity'] }],
  model: { kind: 'knn', k: 1 },
};

/** Runs a command with a report, and gives its JSON and the report's path. */
async function reported(name, operands, changes = {}) {
  writeFileSync(join(cwd, `${name}.json`), JSON.stringify({ ...RECIPE, ...changes }));
  const path = join(cwd, `${name}.html`);
  const options = ['--recipe', `${name}.json`, '--report', path];
  return { json: await jsonOf([...operands, ...options], { cwd }), path };
}

function near({ float, fixed, trivial, withoutEeg }, key) {
  return [float, fixed, trivial, withoutEeg].map((scores) => expect.closeTo(scores[key], 2.9));
}

const pageWidth = (page) => page.evaluate(() => document.documentElement.scrollWidth);

beforeAll(async () => {
  const shape = { trialsPerSubject: 4, seconds: 20, channels: ['F3', 'F4'] };
  await writeSyntheticDataset(join(cwd, 'data'), { ...shape, subjects: 3 });
  await writeSyntheticDataset(join(cwd, 'other'), { ...shape, subjects: 1, seed: 2 });
});

describe('run on the Cortex-M4', () => {
  let json, path;
  beforeAll(async () => {
    ({ json, path } = await reported('run', ['run', 'data', '--windows', '4']));
  });

  test('sets every split side by side, with the scores that the command gave', async () => {
    const page = await open(path);
    const splits = await numbersOf(page, '#splits table');
    expect(Object.keys(splits)).toEqual(['shuffled leaks', 'blocked', 'trial', 'subject']);
    expect(splits.subject).toEqual(near(json.evaluate.targets.valence, 'pcc'));
    expect(splits.blocked).not.toEqual(splits.subject);
    expect(await textOf(page, 'header')).toMatch(
      /data is synthetic.*subject split.*Bit-exact on mps2-an386, run under emulation/,
    );
  });

  test('gives the verdicts first, with their intervals and a mark for each person', async () => {
    const page = await open(path);
    const targets = Object.entries(json.evaluate.targets);
    expect((await page.locator('h2').allInnerTexts()).slice(0, 3)).toEqual(
      targets.map(([name, { verdict }]) => `${name}: ${verdict}`),
    );
    const { reason, interval, subjects } = json.evaluate.targets.valence;
    const card = page.locator('.verdict').first();
    expect(await card.innerText()).toContain(reason);
    expect(await card.innerText()).toContain(`to ${interval.high.toFixed(2)}`);
    expect(await card.locator('.chart circle.fixed').count()).toBe(3);
    expect(Object.values(await numbersOf(page, '#subjects table')).map(([, mae]) => mae)).toEqual(
      subjects.map(({ fixed }) => expect.closeTo(fixed, 2.9)),
    );
  });

  test('draws a mark where its number says, on the axis above it', async () => {
    const table = (await open(path)).locator('#splits table').first();
    const middle = async (locator) => {
      const { x, width } = await locator.boundingBox();
      return x + width / 2;
    };
    const [zero, one] = await Promise.all(
      ['0.0', '1.0'].map((tick) => middle(table.locator('thead').getByText(tick, { exact: true }))),
    );
    const drawn = ((await middle(table.locator('.chosen .fixed'))) - zero) / (one - zero);
    expect(drawn).toBeCloseTo(json.evaluate.targets.valence.fixed.pcc, 2);
  });

  test('scores smaller models, each within its budget', async () => {
    const sizes = await numbersOf(await open(path), '#budgets table');
    const { 'this model': own, ...smaller } = sizes;
    const scores = near(json.evaluate.targets.valence, 'pcc').slice(0, 3);
    expect(own).toEqual([json.verify.modelBytes, ...scores]);
    expect(Object.keys(smaller).length).toBeGreaterThan(0);
    for (const [budget, [bytes]] of Object.entries(smaller))
      expect(bytes).toBeLessThanOrEqual(parseFloat(budget) * 1024);
  });

  test('accounts for the instructions, RAM and flash that the board measured', async () => {
    const page = await open(path);
    const { ramBytes, firmwareBytes, instructionsPerWindow } = json.verify;
    const { total, ...stages } = await numbersOf(page, '#instructions table');
    expect(Object.keys(stages)).toHaveLength(9);
    for (const [count] of Object.values(stages)) expect(count).toBeGreaterThan(100);
    expect(total[0] / instructionsPerWindow.mean).toBeCloseTo(1, 1);
    expect((await numbersOf(page, '#ram table')).total[0]).toBe(ramBytes);
    const flash = await numbersOf(page, '#flash table');
    expect(flash.module[0]).toBe(json.build.moduleBytes);
    expect(flash.total[0]).toBe(json.build.needs.flashBytes + firmwareBytes);
  });

  test('fits a phone, and prints its folded tables', async () => {
    expect(await pageWidth(await open(path, { width: 320 }))).toBe(320);
    for (const media of ['screen', 'print']) {
      const folded = (await open(path, { media })).locator('details table').first();
      expect(await folded.evaluate((table) => table.checkVisibility())).toBe(media === 'print');
    }
  });

  test.each(['light', 'dark'])('has contrast when %s', async (colorScheme) => {
    const page = await open(path, { colorScheme });
    const colourOf = (selector, key) =>
      page.$eval(selector, (node, key) => getComputedStyle(node)[key], key);
    const paper = await colourOf('body', 'backgroundColor');
    expect(contrast(paper, 'rgb(0, 0, 0)') < 2).toBe(colorScheme === 'dark');
    for (const text of ['h1', '.note', 'a'])
      expect(contrast(paper, await colourOf(text, 'color'))).toBeGreaterThan(4.5);
    expect(contrast(paper, await colourOf('circle.float', 'stroke'))).toBeGreaterThan(3);
  });
});

test("one person's text labels stay text, and what is missing is explained", async () => {
  const labels = ['<img src=x onerror="alert(1)">', `</table>&amp;'${'long'.repeat(10)}`];
  const subject = '<script>me</script>';
  const rows = [1, 2, 3, 4].map((trial) =>
    csvLine([`synthetic-01-trial-${trial}.csv`, subject, trial, 128, labels[trial % 2], 'yes']),
  );
  const manifest = join('other', '<i>.csv');
  writeFileSync(join(cwd, manifest), `file,subject,trial,rate,label,synthetic\n${rows.join('')}`);
  const operands = ['evaluate', manifest, '--per-subject', '--split', 'blocked'];
  const { json, path } = await reported('labels', operands, {
    name: '</title><b>',
    // One feature of one channel leaves nothing to shrink.
    channels: ['F3'],
    features: [{ bands: ['alpha'], names: ['activity'] }],
    model: { kind: 'linear' },
  });

  const page = await open(path, { width: 320 });
  expect(await pageWidth(page)).toBe(320);
  expect(await textOf(page, 'header')).toMatch(
    /within each subject.*label: not shown.*nothing of a new wearer/,
  );
  expect((await numbersOf(page, '#splits table')).blocked).toEqual(
    near(json.targets.label, 'balancedAccuracy'),
  );
  expect(await page.title()).toBe('</title><b> on <i>.csv (synthetic)');
  expect(Object.keys(await numbersOf(page, '#confusion table')).sort()).toEqual(labels.sort());
  expect(Object.keys(await numbersOf(page, '#subjects table'))).toEqual([subject]);
  expect(await textOf(page, 'main')).toMatch(
    /No subject split. A model for each subject.*only label.*No model within.*no board ran.*upper bounds/,
  );
});

test('test data is shown with and without enrolment, beside the splits', async () => {
  const operands = ['run', 'data', '--test', 'other', '--enroll', '4', '--board', 'native'];
  const { json, path } = await reported('enrol', [...operands, '--windows', '1']);
  const page = await open(path);
  expect(await numbersOf(page, '#splits table')).toMatchObject({
    subject: expect.anything(),
    test: near(json.evaluate.enrolment.without.valence, 'pcc'),
    'test, enrolled': near(json.evaluate.targets.valence, 'pcc'),
  });
  expect(await textOf(page, '#instructions')).toMatch(/native counts neither.*--board mps2-an386/);
  expect(await textOf(page, '#ram')).toContain('run on the host');
});

test('a report replaces neither an input nor the bundle', async () => {
  const manifest = readFileSync(join(cwd, 'data/trials.csv'));
  await expectRefusal(['evaluate', 'data', '--report', 'data/trials.csv'], 2, /inputs/, { cwd });
  await expectRefusal(['run', 'data', '--report', 'x', '-o', './x'], 2, /both name \.\/x\./, {
    cwd,
  });
  expect(readFileSync(join(cwd, 'data/trials.csv'))).toEqual(manifest);
});
