// The tasks that need a board, through the library and the command line.

import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseXml } from '@rgrove/parse-xml';
import { expect, onTestFinished, test } from 'vitest';
import { packagePath } from '../../codegen/package-root.ts';
import { writeSyntheticDataset } from '../../host/data/synthetic/dataset.ts';
import { eegforge, jsonOf } from '../helpers/cli.ts';
import { scratchFolder } from '../helpers/scratch.ts';
import { TINY_RECIPE, writeTwinRecordings } from '../helpers/tiny.ts';

const library = await import(packagePath('dist', 'library.js'));
const cwd = scratchFolder();
const at = (name) => join(cwd, name);
const twins = writeTwinRecordings(cwd);
const replay = { replay: at('numbered.csv'), rate: 128, channelNames: ['C3', 'C4'], speed: 8 };

await writeSyntheticDataset(at('data'), {
  subjects: 2,
  trialsPerSubject: 2,
  seconds: 8,
  channels: ['C3', 'C4'],
});
writeFileSync(at('tiny.json'), JSON.stringify(TINY_RECIPE));
const model = await library.train(at('data'), { recipe: TINY_RECIPE, calibration: 'mean' });
const bundle = await library.build(model, { board: 'native', output: at('m.bundle') });

test.each(twins)('%s %s reaches verify and profile', async (flag, value, file) => {
  const reading = [file, '--rate', '128', flag, value, '--json'];
  const { stdout, stderr } = await eegforge(
    ['verify', 'm.bundle', ...reading, '--board', 'native'],
    { cwd },
  );
  expect(JSON.parse(stdout)).toMatchObject({ ok: true, windows: 4 });
  expect(stderr).not.toContain('warning');

  await library.build(model, { board: 'mps2-an386', output: at('m4.bundle') });
  const profiled = await eegforge(['profile', 'm4.bundle', ...reading, '--board', 'mps2-an386'], {
    cwd,
  });
  // The first window also fills the history, so it is not counted.
  expect(JSON.parse(profiled.stdout)).toMatchObject({ windows: 3 });
  expect(profiled.stderr).not.toContain('warning');
});

test('the parts of run have the keys of their commands', async () => {
  const { verify } = await jsonOf('run data --recipe tiny.json --board native'.split(' '), { cwd });
  const alone = await jsonOf('verify m.bundle data --board native'.split(' '), { cwd });
  expect(verify).toMatchObject({ ok: true, mismatches: 0 });
  expect(Object.keys(verify)).toEqual(Object.keys(alone));
});

test('JUnit on standard output is one document', async () => {
  const { stdout } = await eegforge(
    'verify m.bundle --board native --windows 1 --junit /dev/stdout'.split(' '),
    { cwd },
  );
  expect(parseXml(stdout).root.attributes).toMatchObject({ tests: '1', errors: '0' });
});

test('a connection serves as the port of any task, and stays open', async () => {
  const port = await library.connect({ emulate: 'native', ...replay });
  onTestFinished(() => port.close());
  expect(await library.flash(bundle, { port })).toMatchObject({ unchanged: false, tested: true });
  expect(await library.calibrate({ port, seconds: 4 })).toMatchObject({
    calibration: { windows: 2 },
  });
  expect(await library.enroll({ port, valence: 7, arousal: 3, seconds: 2 })).toMatchObject({
    windows: 1,
  });
  const expected = { ok: true, windows: 3, profile: { calibrated: true, enrolledWindows: 1 } };
  expect(await library.verify(bundle, at('data'), { port, windows: 3 })).toMatchObject(expected);
  expect(await library.verify(port, bundle, { data: at('data'), windows: 3 })).toMatchObject(
    expected,
  );
});

test('a program emulates a board, records it, and proves the log', async () => {
  const { port, stop } = await library.emulate({ board: 'native', ...replay });
  onTestFinished(stop);
  await library.flash(bundle, { port });
  const events = await library.monitor({ port, record: at('log'), windows: 3 });
  const seen = [];
  for await (const { type } of events)
    if (type === 'prediction' && seen.push(type) === 1) events.mark('rest');
  const proof = await library.verify(bundle, at('log'));
  expect(proof).toMatchObject({ ok: true, windows: seen.length, how: 'run on the host' });
  expect(readFileSync(proof.logs[0], 'utf8')).toContain('"text":"rest"');
});
