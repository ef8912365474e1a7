// The signal-quality flags: flat, railed, mains hum and movement, judged over short intervals.

import type { Plan } from '../../../codegen/plan/plan.ts';
import { divideFloor, saturate } from './arithmetic.ts';

type Quality = Plan['quality'];

const [FLAT, RAILED, MAINS, MOVEMENT] = [1, 2, 4, 8];

function lowPass(samples: Int32Array, bits: number): Int32Array {
  let level = 0;
  return samples.map((sample) => (level += divideFloor(sample - level, bits)));
}

/** The power at one frequency, by Goertzel's algorithm. A tone of amplitude A gives (A n / 2)². */
function tonePower(samples: Int32Array, tone: number): bigint {
  const scaled = (value: bigint): bigint => (value * BigInt(tone)) >> 29n;
  let [latest, before] = [0n, 0n];
  for (const sample of samples)
    [latest, before] = [BigInt(sample) + scaled(latest) - before, latest];
  return latest ** 2n + before ** 2n - scaled(latest) * before;
}

/** One channel's flags in each whole interval. `offset` was subtracted from its samples. */
export function faultsByInterval(quality: Quality, samples: Int32Array, offset: number): number[] {
  const { lookSamples } = quality;
  const fast = lowPass(samples, quality.fastBits);
  const slow = lowPass(fast, quality.slowBits);
  return Array.from({ length: Math.floor(samples.length / lookSamples) }, (_, index) => {
    const first = index * lookSamples;
    const interval = samples.subarray(first, first + lookSamples);
    const [low, high] = [Math.min(...interval), Math.max(...interval)];
    if (high - low <= quality.flat) return Math.abs(high + offset) >= quality.rail ? RAILED : FLAT;

    const isStuckAt = (level: number): boolean =>
      interval.filter((sample) => sample === level).length >= quality.clipSamples;
    const clipped = high - low >= quality.clipRange && (isStuckAt(low) || isStuckAt(high));
    const ripple = interval.map((sample) => saturate(divideFloor(sample - interval[0], 9), 16));
    const amplitude = Math.max(quality.mains, divideFloor(high - low, 12));
    const limit = BigInt(Math.floor((amplitude * lookSamples) / 2)) ** 2n;
    const hums = quality.tones.some((tone) => tonePower(ripple, tone) > limit);
    const moved = interval.some(
      (_, i) => Math.abs(fast[first + i] - slow[first + i]) > quality.movement,
    );
    return (clipped ? RAILED : 0) | (hums ? MAINS : 0) | (moved ? MOVEMENT : 0);
  });
}

/** One channel's flags for the window that ends at sample `end`. */
export function flagsOfWindow(quality: Quality, byInterval: number[], end: number): number {
  const intervals = Math.floor(end / quality.lookSamples);
  return byInterval
    .slice(Math.max(intervals - quality.heldLooks, 0), intervals)
    .reduce((flags, faults) => flags | faults, 0);
}

/** Packs the electrodes' flags, four bits each. */
export function qualityWords({ channels }: Plan, flags: number[]): Int32Array {
  const words = new Int32Array(Math.ceil(channels.length / 8));
  flags.forEach((own, channel) => (words[Math.floor(channel / 8)] |= own << (4 * (channel % 8))));
  return words;
}
