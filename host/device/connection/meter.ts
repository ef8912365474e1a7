// Controls and reads the board's meter, which counts the cost of each kernel and each stage.

import { pack, unsignedWords } from '../../support/bytes.ts';
import type { Link } from './link.ts';
import { FrameType } from '../protocol/protocol.ts';
import { DeviceError } from '../../support/errors.ts';

/** The lists are indexed by kernel number and by stage number. Every cost is modulo 2^32. */
export interface MeterReading {
  kernels: { calls: number; cost: number }[];
  stages: { kernelCost: number; interpreterCost: number }[];
}

/** Also clears the counts. The module sees the change when its next stream starts. */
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

/** With a coarse counter, very short calls can sum to slightly below zero, which wraps around. */
function unwrapped(cost: number): number {
  return cost >= 2 ** 32 - 2 ** 16 ? cost - 2 ** 32 : cost;
}

export async function kernelName(link: Link, index: number): Promise<string> {
  return (await link.request(FrameType.kernelName, pack([index]))).toString();
}
