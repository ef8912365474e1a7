import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { firstTrial, MonitorProcess, PluggedBoard, quickBundle } from '../../../bench/field-rig.ts';
import { openDataset } from '../../../host/data/open-dataset.ts';
import { writeSyntheticDataset } from '../../../host/data/synthetic/dataset.ts';

export const CHANNELS = ['F3', 'F4', 'O1'];

/** A small model, and a signal to play to it. */
export async function smallModel(folder, changes = {}) {
  const data = join(folder, 'data');
  await writeSyntheticDataset(data, { subjects: 1, seconds: 12, channels: CHANNELS });
  const dataset = await openDataset(data);
  const bundle = await quickBundle(dataset, changes);
  return { dataset, bundle, replay: await firstTrial(dataset, bundle) };
}

export async function plugged(folder, { bundle, replay }, speed = 20) {
  const board = await PluggedBoard.start(folder, bundle, replay, speed);
  onTestFinished(() => board.unplug());
  return board;
}

export function monitoring({ port }, ...operands) {
  const monitor = new MonitorProcess(['--port', port, ...operands]);
  onTestFinished(() => monitor.stop('SIGKILL'));
  return monitor;
}

export const rowsOf = (monitor) => monitor.rows.map((row) => JSON.parse(row));
