// Reads the stretches of signal that a pipeline runs on, from a dataset or a single recording.

import { basename } from 'node:path';
import type { Plan } from '../../codegen/plan/plan.ts';
import { filesOf, type Segment } from '../datasets/dataset.ts';
import { type DatasetOptions, isDataset, openDataset } from '../datasets/open.ts';
import type { SegmentReader } from '../datasets/segments.ts';
import { InputError } from '../support/errors.ts';

/** A dataset's trials, or a recording as one segment with no subject; and every file involved. */
export async function openSegments(
  path: string,
  options: DatasetOptions = {},
): Promise<{ segments: Segment[]; files: string[] }> {
  if (!(await isDataset(path))) {
    return {
      segments: [
        { file: path, subject: '', trial: '', sampleRate: options.sampleRate, origin: path },
      ],
      files: [path],
    };
  }
  const dataset = await openDataset(path, options);
  return { segments: dataset.trials, files: filesOf(dataset) };
}

export function segmentName({ file, subject, trial }: Segment): string {
  return subject ? `${basename(file)} (${subject}, ${trial || 'baseline'})` : basename(file);
}

/** The plan's channels at the plan's rate, at least one window long. */
export async function readSignal(
  reader: SegmentReader,
  segment: Segment,
  plan: Plan,
): Promise<Float64Array[]> {
  const { microvolts } = await reader.read(segment, plan.channels, plan.sampleRate);
  const seconds = (samples: number): number => Number((samples / plan.sampleRate).toFixed(3));
  if (microvolts[0].length < plan.windowSamples) {
    throw new InputError(
      `${segment.origin === segment.file ? '' : `${segment.origin}: `}${segment.file} gives ${seconds(microvolts[0].length)} s ` +
        `of signal, which is shorter than one ${seconds(plan.windowSamples)} s window of ${plan.recipe}. ` +
        'Use a longer recording, or a recipe with a shorter window.',
    );
  }
  return microvolts;
}
