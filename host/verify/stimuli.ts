import type { Plan } from '../../codegen/plan/plan.ts';
import type { Segment } from '../datasets/dataset.ts';
import { SegmentReader } from '../datasets/segments.ts';
import { toCounts } from '../pipeline/encoding.ts';
import { windowCount } from '../pipeline/pipeline.ts';
import { readSignal, segmentName } from '../pipeline/signals.ts';
import type { Reporter } from '../support/reporter.ts';
import type { Stimulus } from './compare.ts';

/** Windows are dealt out a few at a time, so that what carries over between them is tested too. */
const WINDOWS_PER_TURN = 4;

export interface Stimuli extends AsyncIterable<Stimulus> {
  windows: number;
}

/** Shares `limit` windows out among recordings that hold these numbers of them. */
export function shareWindows(available: number[], limit: number): number[] {
  const shares = available.map(() => 0);
  let left = Math.min(
    limit,
    available.reduce((a, b) => a + b),
  );
  while (left > 0) {
    available.forEach((count, index) => {
      const taken = Math.min(WINDOWS_PER_TURN, count - shares[index], left);
      shares[index] += taken;
      left -= taken;
    });
  }
  return shares;
}

/**
 * The start of each recording, `limit` windows in all. Every recording is read once beforehand, so
 * that a bad one is refused before a board is started.
 */
export async function prepareStimuli(
  plan: Plan,
  segments: Segment[],
  { limit = Infinity, reporter }: { limit?: number; reporter: Reporter },
): Promise<Stimuli> {
  const reader = new SegmentReader(reporter);
  const available: number[] = [];
  for (const segment of segments) {
    reporter.progress('Reading recordings', available.length, segments.length);
    available.push(windowCount(plan, (await readSignal(reader, segment, plan))[0].length));
  }
  const shares = shareWindows(available, limit);
  return {
    windows: shares.reduce((a, b) => a + b),
    async *[Symbol.asyncIterator]() {
      for (const [index, segment] of segments.entries()) {
        if (shares[index] === 0) continue;
        const length = plan.windowSamples + (shares[index] - 1) * plan.hopSamples;
        const microvolts = (await readSignal(reader, segment, plan)).map((samples) =>
          samples.subarray(0, length),
        );
        yield { name: segmentName(segment), counts: toCounts(plan, microvolts) };
      }
    },
  };
}
