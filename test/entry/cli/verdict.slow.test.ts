// Verdicts as the commands give them, on synthetic data whose right verdict is known.

import { join } from 'node:path';
import { expect, test } from 'vitest';
import { EFFECT, NOISE, writeDesign } from '../../../bench/designs.ts';
import { evaluate } from '../../../host/entry/library.ts';
import { eegforge, expectRefusal } from '../../helpers/cli.ts';
import { editedManifest } from '../../helpers/manifests.ts';
import { scratchFolder } from '../../helpers/scratch.ts';

const cwd = scratchFolder();
writeDesign(join(cwd, 'noise'), NOISE, 1);
writeDesign(join(cwd, 'effect'), EFFECT, 1);

const command = (line) => eegforge(`${line} --recipe li-knn`.split(' '), { cwd });

test.each([
  ['effect', 'better', 0],
  ['noise', 'not shown', 1],
])('every command calls %s %s', async (data, verdict, status) => {
  const { label } = (await evaluate(join(cwd, data), { recipe: 'li-knn', cache: false })).targets;
  expect(label).toMatchObject({ verdict, trivial: { balancedAccuracy: 1 / 3 } });
  const commands = {
    [`evaluate ${data}`]: (json) => json,
    [`run ${data} --board native --windows 1`]: (json) => json.evaluate,
    [`compare ${data} wearable --smoothing 1`]: (json) => json.recipes[1],
    [`select ${data} --method rfe -o ${data}.json`]: (json) => json.recipes[1],
  };
  for (const [line, scoresIn] of Object.entries(commands)) {
    const result = await command(`${line} --require-better --json`);
    expect(result.status, line).toBe(status);
    expect(scoresIn(JSON.parse(result.stdout)).targets.label, line).toEqual(label);
  }
});

test('noise that scores well by blocks is not shown, and that is no failure unless asked', async () => {
  const { status, stdout } = await command('evaluate noise --split blocked');
  expect(status).toBe(0);
  expect(stdout).toMatch(/Verdict on label: not shown.*\n.*recognises recordings.*--split trial/);
});

test('too little data for any sound split is no error, unless that split was asked for', async () => {
  const path = editedManifest(join(cwd, 'noise'), 'one.csv', ([row]) => [
    { ...row, end: 8, label: '', valence: 3 },
  ]);
  const tiny = ['evaluate', path, '--channels', 'F3,F4', '--json'];
  const { status, stdout, stderr } = await eegforge(tiny);
  expect(status, stderr).toBe(0);
  expect(stdout).not.toContain('null');
  expect(JSON.parse(stdout).targets.valence).toMatchObject({
    verdict: 'not shown',
    reason: expect.stringMatching(/\d more trials/),
  });
  await expectRefusal([...tiny, '--split', 'trial'], 2, /only one trial/);
});
