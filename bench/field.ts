// `monitor --record` on `native`: a long run, and a run that is unplugged again and again.

import { mkdtemp, readFile, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Bundle } from '../host/device/bundles/bundle.ts';
import { connect } from '../host/device/connection/device.ts';
import { type LogVerification, verifyLog } from '../host/tasks/verification/verify-log.ts';
import { median } from '../host/reference/float/statistics.ts';
import { grouped } from '../host/support/text/format.ts';
import { withDataset } from './datasets.ts';
import { firstTrial, MonitorProcess, PluggedBoard, quickBundle } from './field-rig.ts';
import { printTable } from './support.ts';

const WINDOWS = 10_000;
const CHECKPOINTS = [1000, 2500, 5000, 7500, WINDOWS];
const DISCONNECTIONS = 20;
const SPEED = { long: 200, unplugged: 20 };

/** Node options that make the monitor collect garbage and print its memory use on SIGUSR2. */
const MEMORY_PROBE = [
  '--expose-gc',
  '--import',
  `data:text/javascript,process.on('SIGUSR2', () => { gc(); gc();
    const { heapUsed, external, rss } = process.memoryUsage();
    console.error('memory', String(heapUsed + external), String(rss)); });`,
];

async function residentKilobytes(pid?: number): Promise<string> {
  const status = await readFile(`/proc/${pid}/status`, 'utf8').catch(() => '');
  return /VmRSS:\s*(\d+)/.exec(status)?.[1] ?? '';
}

/**
 * Verifies a log. A mismatch, an unproven window or a wrong count of gaps makes the benchmark fail.
 */
async function prove(bundle: Bundle, log: string, gaps: number): Promise<LogVerification> {
  const proof = await verifyLog(bundle, 'the bundle', log);
  if (proof.mismatches + proof.unproven > 0 || proof.gaps !== gaps) process.exitCode = 1;
  return proof;
}

async function longRun(board: PluggedBoard, bundle: Bundle, log: string): Promise<void> {
  const peakRam = async (): Promise<number> => {
    const device = await connect(board.port);
    return (await device.status().finally(() => device.close())).ramBytes;
  };
  await new MonitorProcess(['--port', board.port, '--web', '--windows', '10']).ended;
  const ramBefore = await peakRam();
  const monitor = new MonitorProcess(
    ['--port', board.port, '--record', log, '--web'],
    MEMORY_PROBE,
  );
  const rows = [['windows', 'host heap, KB', 'host resident, KB', 'board resident, KB']];
  for (const windows of CHECKPOINTS) {
    await monitor.until(() => monitor.rows.length >= windows);
    const answers = (): RegExpExecArray[] => [...monitor.notes.matchAll(/memory (\d+) (\d+)\n/g)];
    monitor.child.kill('SIGUSR2');
    await monitor.until(() => answers().length === rows.length);
    const [, ...held] = answers()[rows.length - 1];
    const host = held.map((bytes) => Math.round(Number(bytes) / 1024));
    rows.push([...[windows, ...host].map(grouped), await residentKilobytes(board.emulator?.pid)]);
  }
  await monitor.stop();
  printTable(`Memory, replaying at ${SPEED.long} times real time`, rows);
  const ram = `${grouped(ramBefore)}, ${grouped(await peakRam())}`;
  await board.unplug();
  const { windows, lost, gaps, mismatches } = await prove(bundle, log, 0);
  if (lost > 0) process.exitCode = 1;
  printTable('That log', [
    ['shown', 'proven', 'lost', 'gaps', 'mismatches', "board's peak RAM before, after"],
    [monitor.rows.length, windows, lost, gaps, mismatches, ram],
  ]);
}

async function unpluggedRun(board: PluggedBoard, bundle: Bundle, log: string): Promise<void> {
  const monitor = new MonitorProcess(['--port', board.port, '--record', log]);
  const marked = (): number => monitor.rows.filter((row) => JSON.parse(row).gap).length;
  const recoveries = new Float64Array(DISCONNECTIONS);
  for (const round of recoveries.keys()) {
    await monitor.moreRows(3);
    await board.unplug();
    await board.plug();
    const pluggedMs = performance.now();
    await monitor.until(() => marked() > round);
    recoveries[round] = performance.now() - pluggedMs;
  }
  await monitor.stop();
  const { windows, gaps, mismatches } = await prove(bundle, log, DISCONNECTIONS);
  const latencies = Float64Array.from(monitor.rows, (row) => JSON.parse(row).latencyMs);
  const spread = (ms: Float64Array): string =>
    [median(ms), Math.max(...ms)].map(Math.round).join(', ');
  printTable(`Unplugged ${DISCONNECTIONS} times, replaying at ${SPEED.unplugged} times real time`, [
    ['marked in rows', 'in the log', 'shown', 'proven', 'mismatches'],
    [marked(), gaps, monitor.rows.length, windows, mismatches],
  ]);
  printTable('Median and worst, in ms', [
    ['from plugging in to a prediction', 'latency'],
    [spread(recoveries), spread(latencies)],
  ]);
}

export function benchField(): Promise<void> {
  return withDataset('gameemo', async (whole) => {
    const dataset = { ...whole, trials: whole.trials.slice(0, 4) };
    const bundle = await quickBundle(dataset);
    const replay = await firstTrial(dataset, bundle);
    for (const [run, speed] of [
      [longRun, SPEED.long],
      [unpluggedRun, SPEED.unplugged],
    ] as const) {
      const folder = await mkdtemp(join(tmpdir(), 'eegforge-field-'));
      const board = await PluggedBoard.start(folder, bundle, replay, speed);
      try {
        await run(board, bundle, join(folder, 'log'));
      } finally {
        await board.unplug();
        await rm(folder, { recursive: true });
      }
    }
  });
}
