// The board's meter, as firmware/wasm/meter.c keeps it.

import { pack, unsignedWords } from '../../support/bytes.ts';
import type { Link } from './link.ts';
import { FrameType } from '../protocol/protocol.ts';
import { DeviceError } from '../../support/errors.ts';

/** Both lists are by number. Every cost is modulo 2^32. */
export interface MeterReading {
  kernels: { calls: number; cost: number }[];
  stages: { kernelCost: number; interpreterCost: number }[];
}

/** Either way, the counts become 0. A module hears of it when its next stream starts. */
export async function switchMeter(link: Link, on: boolean): Promise<void> {
  if (await link.requestIfKnown(FrameType.meter, pack([Number(on)]))) return;
  throw new DeviceError(`The firmware on ${link.port} has no meter. Update the board's firmware.`);
}

export async function readMeter(link: Link): Promise<MeterReading> {
  const [kernelCount, stageCount, ...counts] = unsignedWords(
    await link.request(FrameType.meterRead, undefined, 8),
  );
  if (counts.length < 2 * (kernelCount + stageCount)) throw link.unexpectedReply();
  const pairs = (first: number, length: number): number[][] =>
    Array.from({ length }, (_, at) => counts.slice(2 * (first + at), 2 * (first + at + 1)));
  return {
    kernels: pairs(0, kernelCount).map(([calls, cost]) => ({ calls, cost: unwrapped(cost) })),
    stages: pairs(kernelCount, stageCount).map(([kernelCost, interpreterCost]) => ({
      kernelCost: unwrapped(kernelCost),
      interpreterCost,
    })),
  };
}

/** A coarse counter can make a few very short calls seem to cost a little less than nothing. */
function unwrapped(cost: number): number {
  return cost >= 2 ** 32 - 2 ** 16 ? cost - 2 ** 32 : cost;
}

export async function kernelName(link: Link, index: number): Promise<string> {
  return (await link.request(FrameType.kernelName, pack([index]))).toString();
}
