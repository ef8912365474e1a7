import { dirname } from 'node:path';
import type { Plan } from '../../../codegen/plan/plan.ts';
import type { Segment } from '../../data/datasets/dataset.ts';
import { type DatasetOptions, openSegments } from '../../data/open-dataset.ts';
import { SegmentReader } from '../../data/datasets/segments.ts';
import { toCounts } from '../../pipeline/encoding.ts';
import { windowCount } from '../../pipeline/pipeline.ts';
import { noWindowsError, readRuns, segmentName } from '../../pipeline/extraction/signals.ts';
import { rounded } from '../../support/text/format.ts';
import { containerKind } from '../../support/container.ts';
import type { Reporter } from '../../support/reporter.ts';
import { firstWindows, type TestSignal } from './compare.ts';
import { edgeCases } from './edge-cases.ts';
import { readVectors, requireAnswers } from './vectors.ts';

/** Recordings get a few consecutive windows at a time, to test the state kept between them. */
const WINDOWS_PER_ROUND = 4;

export interface TestSignals extends AsyncIterable<TestSignal> {
  windows: number;
}

/** Divides `limit` windows among recordings, of which `available` gives the numbers of windows. */
export function shareWindows(available: number[], limit: number): number[] {
  const shares = available.map(() => 0);
  const total = available.reduce((a, b) => a + b);
  let left = Math.min(limit, total);
  while (left > 0) {
    available.forEach((count, index) => {
      const taken = Math.min(WINDOWS_PER_ROUND, count - shares[index], left);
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
export async function prepareTestSignals(
  plan: Plan,
  segments: Segment[],
  { limit = Infinity, reporter }: { limit?: number; reporter: Reporter },
): Promise<TestSignals> {
  const reader = new SegmentReader(reporter);
  const available: number[] = [];
  for (const segment of segments) {
    reporter.progress('Reading recordings', available.length, segments.length);
    const runs = await readRuns(reader, segment, plan);
    available.push(runs.reduce((sum, run) => sum + windowCount(plan, run.microvolts[0].length), 0));
  }
  if (!available.some((count) => count > 0)) throw noWindowsError(plan, dirname(segments[0].file));
  const shares = shareWindows(available, limit);
  return {
    windows: shares.reduce((a, b) => a + b),
    async *[Symbol.asyncIterator]() {
      for (const [index, segment] of segments.entries()) {
        let left = shares[index];
        const runs = left > 0 ? await readRuns(reader, segment, plan) : [];
        for (const { microvolts, startSeconds } of runs) {
          const windows = Math.min(left, windowCount(plan, microvolts[0].length));
          if (windows === 0) break;
          left -= windows;
          const from = runs.length > 1 ? ` from ${rounded(startSeconds)} s` : '';
          const counts = toCounts(plan, firstWindows(plan, microvolts, windows));
          yield { name: segmentName(segment) + from, counts };
        }
      }
    },
  };
}

/** Streams that are already in memory, cut to `limit` windows in all. */
function inMemoryTestSignals(plan: Plan, streams: TestSignal[], limit = Infinity): TestSignals {
  const available = streams.map(({ counts }) => windowCount(plan, counts[0].length));
  const shares = shareWindows(available, limit);
  return {
    windows: shares.reduce((a, b) => a + b),
    async *[Symbol.asyncIterator]() {
      for (const [index, stream] of streams.entries()) {
        const counts = firstWindows(plan, stream.counts, shares[index]);
        if (shares[index] > 0) yield { ...stream, counts };
      }
    },
  };
}

/** `path` names golden vectors, a recording or a dataset. Without it, the edge cases are used. */
export async function openTestSignals(
  plan: Plan,
  path: string | undefined,
  options: DatasetOptions & { limit?: number; reporter: Reporter },
): Promise<TestSignals> {
  const { limit, ...reading } = options;
  if (path === undefined) return inMemoryTestSignals(plan, edgeCases(plan), limit);
  if ((await containerKind(path)) === undefined) {
    return prepareTestSignals(plan, await openSegments(path, reading), options);
  }
  const vectors = await readVectors(path);
  options.reporter.progress('Checking the answers');
  requireAnswers(plan, vectors, path);
  const testSignals = inMemoryTestSignals(plan, vectors.streams, limit);
  const { windows } = inMemoryTestSignals(plan, vectors.streams);
  if (testSignals.windows < windows) {
    options.reporter.warn(
      `Only ${testSignals.windows} of the ${windows} windows of ${path} are run, so edge cases and the most expensive window may be missed.`,
    );
  }
  return testSignals;
}
