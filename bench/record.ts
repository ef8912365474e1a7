// `record` for a long time, with every sample checked, and the accuracy of `check`'s impedance.

import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { readLog } from '../host/data/logs/read.ts';
import { openSignal } from '../host/data/logs/signal.ts';
import { findBoard } from '../host/device/boards/board.ts';
import type { Settings } from '../host/device/boards/settings.ts';
import { startEmulator } from '../host/device/emulation/emulator.ts';
import { microvoltsPerCount } from '../host/device/emulation/sources/wiring.ts';
import { silentReporter } from '../host/support/reporter.ts';
import { grouped } from '../host/support/text/format.ts';
import { check } from '../host/tasks/check.ts';
import { emulate } from '../host/tasks/emulate.ts';
import { record } from '../host/tasks/record.ts';
import { printTable } from './support.ts';

const CHANNELS = 'Fp1 Fp2 F7 F3 F4 F8 T7 C3 C4 T8 P7 P3 P4 P8 O1 O2'.split(' ');
const RATE = 250;
/** A prime, so that no loss of whole packets or seconds could leave the count unbroken. */
const LOOP_FRAMES = 10_007;
const SIXTEEN = { chips: 2, electrodes: CHANNELS.join() };
const CHECKPOINTS = 6;

const RUNS: { board: string; settings: Settings; scale: number; seconds: number; speed: number }[] =
  [
    { board: 'native', settings: {}, scale: 1 / 32, seconds: 3600, speed: 100 },
    {
      ...{ board: 'pico', settings: { frontEnd: 'ads1299', ...SIXTEEN, baud: 230_400 } },
      ...{ scale: microvoltsPerCount(24), seconds: 120, speed: 10 },
    },
  ];

/** Each channel counts the frames, from an offset of its own. */
const countAt = (channel: number, frame: number): number =>
  100_000 * channel + (frame % LOOP_FRAMES);

function collectGarbage(): void {
  setFlagsFromString('--expose-gc');
  runInNewContext('gc')();
}

async function longRun(run: (typeof RUNS)[number], output: string): Promise<void> {
  const { board, settings, scale, seconds, speed: replaySpeed } = run;
  const microvolts = CHANNELS.map((_, channel) =>
    Float64Array.from({ length: LOOP_FRAMES }, (_, frame) => scale * countAt(channel, frame)),
  );
  const replay = { channels: CHANNELS, sampleRate: RATE, microvolts };
  const { port, stop } = await startEmulator(findBoard(board), { settings, replay, replaySpeed });
  const memory = [['seconds of signal', 'heap and buffers, KB', 'resident, KB']];
  const take = ({ elapsed }: { elapsed: number }): void => {
    if (elapsed < (memory.length * (seconds - 1)) / CHECKPOINTS) return;
    collectGarbage();
    const { heapUsed, external, rss } = process.memoryUsage();
    memory.push([elapsed, (heapUsed + external) / 1024, rss / 1024].map(Math.round).map(grouped));
  };
  const started = performance.now();
  const result = await record({ port, output, seconds, observer: { take } }).finally(stop);
  const tookSeconds = Math.round((performance.now() - started) / 1000);

  const [{ path }] = (await readLog(result.log)).stretches;
  const counts = (await openSignal(path, silentReporter)).counts();
  const wrong = counts.reduce(
    (sum, own, channel) =>
      sum + own.filter((count, at) => count !== countAt(channel, counts[0][0] + at)).length,
    0,
  );
  const frames = counts[0].length;
  if (wrong > 0 || result.gaps > 0 || frames !== seconds * RATE) process.exitCode = 1;
  printTable(`${CHANNELS.length} channels at ${RATE} Hz on ${board}, for ${seconds} s of signal`, [
    ['frames due', 'in the file', 'wrong samples', 'gaps', 'seconds taken'],
    [grouped(seconds * RATE), grouped(frames), wrong, result.gaps, tookSeconds],
  ]);
  printTable("The recording process's memory, after collecting garbage", memory);
}

async function impedanceErrors(set: Settings): Promise<string[]> {
  const given = [2, 5, 10, 20, 50, 200, 1000, 5000];
  const contact = Object.fromEntries(CHANNELS.map((name, at) => [name, given[at % given.length]]));
  const { port, stop } = await emulate({ board: 'pico', set, wearer: true, contact, speed: 10 });
  const { electrodes } = await check({ port, seconds: 2 }).finally(stop);
  return given.map((kilohms) => {
    const own = electrodes.filter(({ name }) => contact[name] === kilohms);
    const worst = Math.max(...own.map((found) => Math.abs((found.kilohms ?? NaN) / kilohms - 1)));
    return `${(100 * worst).toFixed(1)}% of ${grouped(kilohms)}`;
  });
}

export async function benchRecord(): Promise<void> {
  for (const run of RUNS) {
    const folder = await mkdtemp(join(tmpdir(), 'eegforge-record-'));
    await longRun(run, folder).finally(() => rm(folder, { recursive: true }));
  }
  const columns = [
    await impedanceErrors(RUNS[1].settings),
    await impedanceErrors({ frontEnd: 'cyton', ...SIXTEEN }),
  ];
  printTable('The error of impedance in kΩ, the worse of two electrodes of the synthetic wearer', [
    ['ADS1299', 'Cyton with a Daisy'],
    ...columns[0].map((cell, row) => [cell, columns[1][row]]),
  ]);
}
