import type { Plan } from '../../codegen/plan/plan.ts';
import { crc32 } from '../device/crc32.ts';
import { runReference } from '../reference/integer/run.ts';
import { expectedRecord } from '../verify/record.ts';

/** The twin of `next_test_frame` in embed/src/library/eegforge.c. */
function testSignal(channelCount: number, frames: number): Int32Array[] {
  const channels = Array.from({ length: channelCount }, () => new Int32Array(frames));
  let seed = 1;
  for (let frame = 0; frame < frames; frame++) {
    for (const samples of channels) {
      seed = Math.imul(seed, 1664525) + 1013904223;
      const last = frame > 0 ? samples[frame - 1] : 0;
      samples[frame] = last + (seed >>> 22) - 512 - Math.trunc(last / 8);
    }
  }
  return channels;
}

/** Two windows, so that what carries over from one to the next is tested too. */
export function selfTestAnswer(plan: Plan): { frames: number; crc: number } {
  const frames = plan.windowSamples + plan.hopSamples;
  const records = Array.from(
    runReference(plan, testSignal(plan.channels.length, frames), true),
    (window) => new Uint8Array(expectedRecord(window).buffer),
  );
  return { frames, crc: crc32(Buffer.concat(records)) };
}
