// Reads the stretches of signal that a pipeline runs on, from a dataset or a single recording.

import { basename } from 'node:path';
import type { Plan } from '../../../codegen/plan/plan.ts';
import type { Segment } from '../../data/datasets/dataset.ts';
import type { SegmentReader } from '../../data/datasets/segments.ts';
import { rounded } from '../../support/text/format.ts';
import type { Run } from '../../data/recordings/recording.ts';
import { InputError } from '../../support/errors.ts';

export function segmentName({ file, subject, session, trial }: Segment): string {
  // The trials of BIDS, SEED and logs have their session in their name already.
  const sitting = session === undefined || trial.startsWith(session) ? '' : `session ${session}, `;
  return basename(file) + (subject && ` (${subject}, ${sitting}${trial || 'baseline'})`);
}

/** Extends a signal to this length by reflecting it at its ends, which adds no discontinuity. */
function mirrored(samples: Float64Array, length: number): Float64Array {
  return Float64Array.from({ length }, (_, i) => {
    const phase = i % (2 * samples.length);
    return samples[Math.min(phase, 2 * samples.length - 1 - phase)];
  });
}

/**
 * Reads the plan's channels at the plan's rate, as the gapless runs that are at least a window
 * long. With `asBaseline`, a shorter run of a second or more is extended to one window by
 * reflection.
 */
export async function readRuns(
  reader: SegmentReader,
  segment: Segment,
  plan: Plan,
  asBaseline = false,
): Promise<Run[]> {
  const { channels, sampleRate, windowSamples } = plan;
  const runs = await reader.readRuns(segment, channels, sampleRate);
  const usable = runs.filter(({ microvolts }) => microvolts[0].length >= windowSamples);
  if (usable.length > 0) return usable;
  const longest = runs.reduce((most, { microvolts }) => Math.max(most, microvolts[0].length), 0);
  const run = runs.find(({ microvolts }) => microvolts[0].length === longest);
  if (run && asBaseline && longest >= sampleRate) {
    return [
      { ...run, microvolts: run.microvolts.map((samples) => mirrored(samples, windowSamples)) },
    ];
  }
  const seconds = (samples: number): number => rounded(samples / sampleRate);
  const fault =
    `${segment.origin === segment.file ? '' : `${segment.origin}: `}${segment.file} gives ${seconds(longest)} s ` +
    `of ${runs.length === 1 ? '' : 'unbroken '}signal, which is shorter than one ${seconds(windowSamples)} s window of ${plan.recipe}.`;
  if (!segment.skippable)
    throw new InputError(`${fault} Use a longer recording, or a recipe with a shorter window.`);
  reader.warnOnce(`${fault} It is skipped.`);
  return [];
}

export function noWindowsError(
  { recipe, windowSamples, sampleRate }: Plan,
  where: string,
): InputError {
  return new InputError(
    `No trial of ${where} lasts one ${rounded(windowSamples / sampleRate)} s window of ${recipe}. Use a recipe with a shorter window.`,
  );
}
