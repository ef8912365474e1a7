// Makes the manual's pictures of the real pages, on synthetic EEG: docs/dashboard.png on a `native`
// board, and docs/check.png on an emulated Pico.

import { mkdtemp, realpath, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { chromium, type Page } from 'playwright-core';
import { MonitorProcess, PluggedBoard, quickBundle } from '../bench/field-rig.ts';
import { packagePath } from '../codegen/package-root.ts';
import { openDataset } from '../host/data/open-dataset.ts';
import { drawTraits, synthesizeTrial } from '../host/data/synthetic/signal.ts';
import { writeSyntheticDataset } from '../host/data/synthetic/dataset.ts';
import type { Signal } from '../host/data/recordings/recording.ts';
import { Random } from '../host/support/random.ts';
import { silentReporter } from '../host/support/reporter.ts';
import { check } from '../host/tasks/check.ts';
import { emulate } from '../host/tasks/emulate.ts';

const SCENES = [
  { marker: 'rest', valence: 0.1, arousal: -0.8 },
  { marker: 'hard level', valence: -0.7, arousal: 0.7 },
  { marker: 'won', valence: 0.8, arousal: 0.6 },
];
const [SCENE_SECONDS, SPEED] = [20, 2];
/** One electrode is given mains hum, to show a fault. */
const HUM = { channel: 'T8', hz: 50, microvolts: 70 };

/** The signal to replay. It has the training data's seed, so it is of the same synthetic person. */
function scenes(channels: string[], sampleRate: number): Signal {
  const random = new Random(1);
  const traits = drawTraits(channels, random);
  const size = { length: SCENE_SECONDS * sampleRate, sampleRate };
  const parts = SCENES.map((mood) => synthesizeTrial(traits, mood, size, random));
  const microvolts = channels.map((name, channel) => {
    const hum = name === HUM.channel ? HUM.microvolts : 0;
    return Float64Array.from(
      parts.flatMap((part) => [...part[channel]]),
      (value, at) => value + hum * Math.sin((2 * Math.PI * HUM.hz * at) / sampleRate),
    );
  });
  return { channels, sampleRate, microvolts };
}

async function photographCheck(page: Page): Promise<void> {
  const set = { frontEnd: 'ads1299', electrodes: 'F3,F4,O1,O2' };
  const contact = { F3: 140, F4: 'mains50' };
  const { port, stop } = await emulate({ board: 'pico', set, wearer: true, contact, speed: 4 });
  const done = new AbortController();
  const note = (text: string): void =>
    void text.match(/http:\S+/g)?.forEach((url) => void page.goto(url));
  const reporter = { ...silentReporter, note };
  const checking = check({ port, web: true, alpha: true, signal: done.signal, reporter });
  try {
    await page.locator('#alpha', { hasText: 'This is EEG' }).waitFor({ timeout: 120_000 });
    await page.screenshot({ path: packagePath('docs', 'check.png'), fullPage: true });
  } finally {
    done.abort();
    await checking.finally(stop);
  }
}

const folder = await mkdtemp(join(tmpdir(), 'eegforge-screenshot-'));
await writeSyntheticDataset(folder, { subjects: 1, trialsPerSubject: 8, seconds: 15 });
const bundle = await quickBundle(await openDataset(folder), { smoothingWindows: 6 });
const browser = await chromium.launch({
  executablePath: process.env.EEGFORGE_CHROMIUM ?? '/usr/bin/chromium',
  args: ['--disable-gpu'],
});
const page = await browser.newPage({ viewport: { width: 1100, height: 600 } });
const replay = scenes(bundle.plan.channels, bundle.plan.sampleRate);
const board = await PluggedBoard.start(folder, bundle, replay, SPEED);
const monitor = new MonitorProcess([
  '--port',
  await realpath(board.port),
  '--web',
  '--marker-lines',
]);
try {
  for (const [index, { marker }] of SCENES.entries()) {
    await monitor.moreRows(1);
    monitor.child.stdin.write(`${marker}\n`);
    if (index === SCENES.length - 1) await page.goto(await monitor.dashboardUrl());
    const end = (index + 1) * SCENE_SECONDS - (index === SCENES.length - 1 ? 4 : 0);
    await monitor.until(() => JSON.parse(monitor.rows[monitor.rows.length - 1]).seconds >= end);
  }
  await page.screenshot({ path: packagePath('docs', 'dashboard.png'), fullPage: true });
  await photographCheck(page);
} finally {
  await Promise.all([monitor.stop(), browser.close()]);
  await board.unplug();
  await rm(folder, { recursive: true });
}
