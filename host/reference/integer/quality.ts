import type { Plan } from '../../../codegen/plan/plan.ts';
import { divideFloor, saturate } from './arithmetic.ts';

type Quality = Plan['quality'];

const [FLAT, RAILED, MAINS, MOVEMENT] = [1, 2, 4, 8];

function follow(samples: Int32Array, bits: number): Int32Array {
  let follower = 0;
  return samples.map((sample) => (follower += divideFloor(sample - follower, bits)));
}

/** By Goertzel's recurrence. A tone of amplitude A gives (A n / 2)². */
function tonePower(samples: Int32Array, tone: number): bigint {
  const turned = (value: bigint): bigint => (value * BigInt(tone)) >> 29n;
  let [latest, before] = [0n, 0n];
  for (const sample of samples)
    [latest, before] = [BigInt(sample) + turned(latest) - before, latest];
  return latest ** 2n + before ** 2n - turned(latest) * before;
}

/** The faults of each whole look at one channel. `origin` is what was taken from its samples. */
export function faultsByInterval(quality: Quality, samples: Int32Array, origin: number): number[] {
  const { lookSamples } = quality;
  const fast = follow(samples, quality.fastBits);
  const slow = follow(fast, quality.slowBits);
  return Array.from({ length: Math.floor(samples.length / lookSamples) }, (_, index) => {
    const first = index * lookSamples;
    const look = samples.subarray(first, first + lookSamples);
    const [low, high] = [Math.min(...look), Math.max(...look)];
    if (high - low <= quality.flat) return Math.abs(high + origin) >= quality.rail ? RAILED : FLAT;

    const isStuckAt = (level: number): boolean =>
      look.filter((sample) => sample === level).length >= quality.clipSamples;
    const clipped = high - low >= quality.clipRange && (isStuckAt(low) || isStuckAt(high));
    const ripple = look.map((sample) => saturate(divideFloor(sample - look[0], 9), 16));
    const amplitude = Math.max(quality.mains, divideFloor(high - low, 12));
    const limit = BigInt(Math.floor((amplitude * lookSamples) / 2)) ** 2n;
    const hums = quality.tones.some((tone) => tonePower(ripple, tone) > limit);
    const moved = look.some(
      (_, i) => Math.abs(fast[first + i] - slow[first + i]) > quality.movement,
    );
    return (clipped ? RAILED : 0) | (hums ? MAINS : 0) | (moved ? MOVEMENT : 0);
  });
}

/** The record's words for a window that ends after `end` samples, from each electrode's faults. */
export function qualityWords(
  { quality, channels }: Plan,
  faults: number[][],
  end: number,
): Int32Array {
  const looks = Math.floor(end / quality.lookSamples);
  const words = new Int32Array(Math.ceil(channels.length / 8));
  faults.forEach((byLook, channel) => {
    for (const fault of byLook.slice(Math.max(looks - quality.heldLooks, 0), looks))
      words[Math.floor(channel / 8)] |= fault << (4 * (channel % 8));
  });
  return words;
}
