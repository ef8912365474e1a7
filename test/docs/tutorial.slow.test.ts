// Follows the first tutorial in an empty folder: its commands at a terminal, and its pages in Chromium.

import { mkdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { packagePath } from '../../codegen/package-root.ts';
import { scratchFolder } from '../helpers/scratch.ts';
import { atTerminal, keepEmulatorsIn, usePages } from '../tasks/monitoring/live-rig.ts';

const scratch = scratchFolder();
keepEmulatorsIn(scratch);
const opened = usePages();
const folder = join(scratch, 'empty');
mkdirSync(folder);

const page = readFileSync(packagePath('docs', 'getting-started', 'your-own-wearer.md'), 'utf8');
const commands = [...page.replaceAll('\\\n', '').matchAll(/^(?:\$ )?eegforge (.*)/gm)].map(
  ([, line]) => line.trim().split(/\s+/),
);

test('eight commands lead from an empty folder to a verified model that follows its wearer', async () => {
  // The first two are the same step, without hardware and with it.
  const [emulate, firmware, ...steps] = commands;
  expect(steps.map(([name]) => name).join(' ')).toBe(
    'check record record run flash calibrate monitor',
  );
  const next = () => atTerminal(steps.shift(), folder);
  const finishes = async (terminal, pattern) => {
    expect(await terminal.exited, terminal.text().slice(-2000)).toBe(0);
    await terminal.shows(pattern);
  };
  const pageOf = async (terminal) => opened(await terminal.shows(/http:\S+\//));

  await finishes(
    atTerminal(
      firmware.filter((word) => word !== '--install'),
      folder,
    ),
    /Wrote eegforge-pico.uf2/,
  );
  await atTerminal(emulate, folder).shows(/running under emulation/);

  const check = next();
  const checking = await pageOf(check);
  await checking.shows('#state', /^Fit/);
  await checking.shows('#model', 'synthetic wearer');
  await checking.page.getByRole('button', { name: 'Test alpha' }).click();
  await checking.shows('#alpha', 'This is EEG');
  expect(checking.complaints).toEqual([]);
  await checking.page.close();
  check.type('\x03');
  await finishes(check, /Fit: 4 of 4 electrodes good[^]*kΩ[^]*This is EEG/);

  const first = next();
  const cues = await pageOf(first);
  await cues.page.getByRole('button', { name: 'Start' }).click();
  await cues.shows('#cue', 'Close your eyes');
  expect(cues.complaints).toEqual([]);
  await finishes(first, /6 eyes closed, 6 eyes open\nA verdict still needs:\n +Another session/);
  // One to try the sound, and one after each trial with closed eyes.
  expect(await cues.page.evaluate(() => window.tones)).toBe(7);
  await cues.page.close();
  await finishes(
    next(),
    /enough for a verdict[^]*study\/log-001.jsonl --test study\/log-002.jsonl/,
  );

  await finishes(
    next(),
    /Verdict on label: better[^]*Over 12 held-out trials[^]*is synthetic[^]*Bit-exact on pico.* 0 mismatches/,
  );
  await finishes(next(), /Flashed ana.bundle/);
  await finishes(next(), /Calibrated/);

  const monitor = next();
  const watching = await pageOf(monitor);
  for (const state of ['eyes closed', 'eyes open']) await watching.shows('#state', state);
  expect(watching.complaints).toEqual([]);
  monitor.type('\x03');
  await finishes(monitor, /trained on synthetic data/);
});
