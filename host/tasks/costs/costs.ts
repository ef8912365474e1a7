// What a window costs on a board, and where. Each test signal is streamed twice: with the meter off for
// the true total, and with it on for the parts.

import { METERED_STAGES, roleOf, type StageRole } from '../../../codegen/plan/meter.ts';
import type { Device } from '../../device/connection/device.ts';
import { mean } from '../../reference/float/statistics.ts';
import { DeviceError } from '../../support/errors.ts';
import type { Reporter } from '../../support/reporter.ts';
import type { TestSignal } from '../verification/compare.ts';
import {
  kernelName,
  type MeterReading,
  readMeter,
  switchMeter,
} from '../../device/connection/meter.ts';

/** Every cost is that of the mean window. The stages sum to it, and so do the kernels and the interpreter. */
export interface Costs {
  unit: 'instructions' | 'cycles';
  windows: number;
  perWindow: { mean: number; max: number };
  interpreter: { cost: number; share: number };
  /** None, for a module that announces no stages. */
  stages: { name: string; role: StageRole; cost: number; interpreterCost: number }[];
  /** The dearest first. */
  kernels: { name: string; calls: number; cost: number }[];
}

/** Half of what the meter can count in a window, which leaves room for the meter's own cost. */
const LARGEST_WINDOW_COST = 2 ** 31;

/** A stream's first window takes in more than a hop, so it counts only where there is no other. */
async function eachWindow<Result>(
  device: Device,
  { counts }: TestSignal,
  read: (cost: number) => Promise<Result> | Result,
): Promise<Result[]> {
  const results: Result[] = [];
  for await (const { instructions, cycles } of device.stream(counts, { words: 0 }))
    results.push(await read(instructions ?? cycles ?? 0));
  return results.length > 1 ? results.slice(1) : results;
}

async function meterWindows(device: Device, testSignal: TestSignal): Promise<MeterReading[]> {
  const { link } = device.connection;
  await switchMeter(link, true);
  try {
    return await eachWindow(device, testSignal, async () => {
      const reading = await readMeter(link);
      await switchMeter(link, true);
      return reading;
    });
  } finally {
    // A link that has failed has its own error, and the next greeting switches the meter off.
    await switchMeter(link, false).catch(() => undefined);
  }
}

/**
 * The meter's own work falls between kernels, so the interpreter's cost is taken to be what the
 * kernels leave of the true total. The readings only divide it among the stages.
 */
function divideAmongStages(readings: MeterReading[], interpreterCost: number): Costs['stages'] {
  const stages = METERED_STAGES.map((name, at) => ({
    name,
    inKernels: mean(readings.map(({ stages }) => stages.at(at)?.kernelCost ?? 0)),
    between: mean(readings.map(({ stages }) => stages.at(at)?.interpreterCost ?? 0)),
  })).filter(({ name, between }) => name !== 'unannounced' && between > 0);
  const scale = interpreterCost / stages.reduce((sum, { between }) => sum + between, 0);
  return stages.map(({ name, inKernels, between }) => ({
    name,
    role: roleOf(name),
    cost: Math.round(inKernels + between * scale),
    interpreterCost: Math.round(between * scale),
  }));
}

async function listKernels(device: Device, readings: MeterReading[]): Promise<Costs['kernels']> {
  const kernels: Costs['kernels'] = [];
  for (const index of readings[0].kernels.keys()) {
    const calls = mean(readings.map((reading) => reading.kernels[index].calls));
    if (calls === 0) continue;
    // A call can be shorter than a step of the counter, and then a reading's own cost outweighs it.
    const cost = Math.max(Math.round(mean(readings.map(({ kernels }) => kernels[index].cost))), 0);
    kernels.push({ name: await kernelName(device.connection.link, index), calls, cost });
  }
  return kernels.sort((a, b) => b.cost - a.cost);
}

export function requireCostUnit({ info }: Device): Costs['unit'] {
  if (info.costUnit) return info.costUnit;
  throw new DeviceError(
    `The board ${info.board} counts neither instructions nor cycles. Use one that does, such as mps2-an386.`,
  );
}

export async function measureCosts(
  device: Device,
  testSignals: AsyncIterable<TestSignal> | TestSignal[],
  reporter: Reporter,
): Promise<Costs> {
  const unit = requireCostUnit(device);
  await switchMeter(device.connection.link, false);
  const totals: number[] = [];
  const readings: MeterReading[] = [];
  for await (const testSignal of testSignals) {
    reporter.progress(`Counting ${unit}`);
    totals.push(...(await eachWindow(device, testSignal, (cost) => cost)));
    if (totals.some((total) => total > LARGEST_WINDOW_COST)) {
      throw new DeviceError(
        `A window takes over 2^31 ${unit}, which is more than the meter can divide up. Use \`eegforge verify\` for the total.`,
      );
    }
    readings.push(...(await meterWindows(device, testSignal)));
  }
  const kernels = await listKernels(device, readings);
  const total = Math.round(mean(totals));
  const cost = kernels.reduce((rest, kernel) => rest - kernel.cost, total);
  return {
    unit,
    windows: totals.length,
    perWindow: { mean: total, max: totals.reduce((a, b) => Math.max(a, b)) },
    interpreter: { cost, share: cost / total },
    stages: divideAmongStages(readings, cost),
    kernels,
  };
}
