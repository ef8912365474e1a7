import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { writeSyntheticDataset } from '../../../host/data/synthetic/dataset.ts';
import { eegforge, expectRefusal, jsonOf, started } from '../../helpers/cli.ts';
import { scratchFolder } from '../../helpers/scratch.ts';

const cwd = scratchFolder();
const here = { cwd };
await writeSyntheticDataset(join(cwd, 'data'), { subjects: 2, trialsPerSubject: 2, seconds: 20 });
await writeSyntheticDataset(join(cwd, 'new'), {
  subjects: 1,
  trialsPerSubject: 1,
  seconds: 20,
  seed: 9,
});
await jsonOf(['train', 'data', '--calibration', 'mean', '-o', 'a.model'], here);

async function boardPlaying(board, recording) {
  const replay = ['--replay', recording, '--rate', '128', '--speed', '8'];
  const emulator = await started(
    ['emulate', '--board', board, ...replay, '--flash-file', `${board}.flash`],
    here,
  );
  const stop = async () => {
    emulator.child.kill('SIGINT');
    await emulator.exited;
  };
  return { port: ['--port', emulator.firstLine], stop };
}

const WEARER = 'new/synthetic-01-trial-1.csv';

test.each(['native', 'mps2-an386'])(
  '%s keeps a calibration and enrolments over a reset, bit-exactly',
  async (board) => {
    const bundle = `${board}.bundle`;
    await jsonOf(['build', 'a.model', '--board', board, '-o', bundle], here);
    const before = await boardPlaying(board, WEARER);
    await jsonOf(['flash', bundle, ...before.port], here);
    const { calibration } = await jsonOf(['calibrate', ...before.port, '--seconds', '10']);
    expect(calibration.windows).toBe(4);
    await jsonOf([
      'enroll',
      ...before.port,
      '--valence',
      '7.5',
      '--arousal',
      '2.5',
      '--seconds',
      '12',
    ]);
    await before.stop();

    const { port } = await boardPlaying(board, WEARER);
    expect(await jsonOf(['verify', bundle, 'new', ...port], here)).toMatchObject({
      mismatches: 0,
      profile: { calibrated: true, enrolledWindows: 5 },
    });
    const { stdout, stderr } = await eegforge(['monitor', ...port, '--windows', '4']);
    expect(stderr).not.toContain('has not calibrated');
    expect(stdout).toContain('"valence":7.5,"arousal":2.5');
  },
);

test('a refusal leaves what the board had, which can be listed, exported and erased', async () => {
  const playing = await boardPlaying('native', WEARER);
  const ratings = ['--valence', '1', '--arousal', '1'];
  const had = await jsonOf(['enroll', ...playing.port, '--list']);
  expect(had.enrolments).toMatchObject([
    { number: 1, windows: 5, answers: { valence: 7.5, arousal: 2.5 } },
  ]);
  await expectRefusal(
    ['enroll', ...playing.port, ...ratings, '--seconds', '3000'],
    1,
    /store .* is full.*--erase/,
  );
  await expectRefusal(
    ['enroll', ...playing.port, '--valence', '3'],
    2,
    /Give --arousal from 1 to 9/,
  );
  await expectRefusal(['enroll', ...playing.port, '--erase', '2'], 2, /no number 2/);
  await playing.stop();

  const [header, ...rows] = readFileSync(join(cwd, WEARER), 'utf8').trim().split('\n');
  writeFileSync(
    join(cwd, 'flat.csv'),
    [header, ...rows.map((row) => row.replace(/^[^,]*/, '4200'))].join('\n'),
  );
  const { port } = await boardPlaying('native', 'flat.csv');
  await expectRefusal(
    ['calibrate', ...port, '--seconds', '8'],
    1,
    /AF3 is flat.*Nothing was changed/,
  );
  const copied = rows.map((row) => row.replace(/^([^,]*),[^,]*/, '$1,$1'));
  writeFileSync(join(cwd, 'bridged.csv'), [header, ...copied].join('\n'));
  const bridged = await boardPlaying('native', 'bridged.csv');
  await expectRefusal(['calibrate', ...bridged.port, '--seconds', '8'], 1, /bridged. Nothing was/);
  expect(await jsonOf(['enroll', ...port, '--export', 'rows.csv'], here)).toMatchObject({
    enrolments: had.enrolments,
    freeBytes: had.freeBytes,
  });
  const lines = readFileSync(join(cwd, 'rows.csv'), 'utf8').trim().split('\n');
  expect(lines.map((line) => line.split(',').length)).toEqual(new Array(6).fill(5 + 343));

  expect(await jsonOf(['enroll', ...port, '--erase'])).toMatchObject({ windows: 0 });
  expect(await jsonOf(['calibrate', ...port, '--erase'])).toMatchObject({ calibration: null });
  expect((await eegforge(['monitor', ...port, '--windows', '1'])).stderr).toContain(
    'has not calibrated',
  );
});
