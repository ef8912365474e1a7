// `check` through the drivers and the parts' models, on a synthetic wearer whose contacts are known.

import { expect, test } from 'vitest';
import { check } from '../../../host/tasks/check.ts';
import { NATIVE_CYTON } from '../../firmware/front-ends/support.ts';
import { eegforge } from '../../helpers/cli.ts';
import { scratchFolder } from '../../helpers/scratch.ts';
import { atTerminal, keepEmulatorsIn, usePages, wornBoard } from './live-rig.ts';

const folder = scratchFolder();
keepEmulatorsIn(folder);
const opened = usePages();

const KILOHMS = { F3: 10, F4: 47, O1: 820 };
const TWO_CHIPS = { chips: 2, electrodes: 'O1,-,-,-,-,-,-,F4,-,F3' };

test.each([
  [
    'an ADS1299',
    'pico',
    { frontEnd: 'ads1299', ...TWO_CHIPS, reference: 'srb2', seriesOhms: 4700, leadOff: 'on' },
  ],
  ['a Cyton', 'native', NATIVE_CYTON],
  ['a Cyton with a Daisy', 'pico', { frontEnd: 'cyton', ...TWO_CHIPS }],
])('the impedance on %s is within a tenth, and its test current ends', async (_, board, set) => {
  const port = await wornBoard(board, { set, contact: KILOHMS, speed: 5 });
  const { fit, electrodes } = await check({ port, seconds: 3 });
  for (const { name, kilohms, faults, microvolts } of electrodes) {
    expect(Math.abs(kilohms / KILOHMS[name] - 1), name).toBeLessThan(0.1);
    expect(faults).toEqual(name === 'O1' ? ['impedance'] : []);
    // The test current would raise 40 µV even at the best contact.
    expect(microvolts).toBeLessThan(25);
  }
  expect([fit, electrodes.length]).toEqual([false, 3]);
});

const FAULTY = { Fp2: 'Fp1', C3: 'flat', C4: 'off', P7: 'noise', P8: 'mains60' };

test('an unfit signal gives status 1, and says what to do about each electrode', async () => {
  const port = await wornBoard('native', { contact: FAULTY, speed: 10 });
  const { status, stdout } = await eegforge(['check', '--port', port]);
  expect(status).toBe(1);
  expect(stdout).toMatch(
    /^Unfit: 2 of 8 electrodes good \(native, run on the host, on a synthetic wearer\)/,
  );
  for (const line of [
    /Fp1: bridged.* Fp2\. Wipe/,
    /C3: flat\. .*Check/,
    /C4: railed\. .*Reseat/,
    /P7: noise\. .*relax/,
    /P8: mains\. .*60 Hz/,
  ])
    expect(stdout).toMatch(line);
  expect(stdout).not.toContain('kΩ');
});

test('the terminal and the page show the faults live, and a key starts the alpha test', async () => {
  const port = await wornBoard('native', { contact: FAULTY, speed: 10 });
  const terminal = atTerminal(['check', '--port', port, '--web'], folder);
  const { page, complaints, shows } = await opened(await terminal.shows(/http:\S+\//));
  await terminal.shows(/judging the signal[^]*C3 +0\.\d +flat[^]*Press a/);
  await shows('#head .electrode.bad', 'C4 railed');
  await shows('#advice li', /Fp2: bridged/);
  await shows('#state', 'Unfit: 6 of 8');
  for (const parts of ['#head .electrode', '#traces .trace', '#spectrum .trace'])
    expect(await page.locator(parts).count()).toBe(8);
  terminal.type('a');
  await shows('#alpha', 'EEG');
  expect(await page.locator('#alpha').innerText()).toMatch(/^This is EEG.* at [OP]\d/);
  await page.setViewportSize({ width: 360, height: 740 });
  expect(await page.evaluate(() => document.documentElement.scrollWidth - innerWidth)).toBe(0);
  expect(await page.content()).not.toMatch(/NaN|undefined|Infinity/);
  expect(complaints).toEqual([]);
  terminal.type('\x03');
  expect(await terminal.exited).toBe(1);
});
