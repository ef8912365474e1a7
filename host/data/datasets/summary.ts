// Summarises a dataset's trials and channels, for `inspect`.

import type { Reporter } from '../../support/reporter.ts';
import type { Dataset, Trial } from './dataset.ts';
import { SegmentReader } from './segments.ts';

export interface TrialSummary extends Pick<
  Trial,
  'subject' | 'session' | 'trial' | 'valence' | 'arousal' | 'dominance' | 'label'
> {
  seconds: number;
}

/** Reads every trial, so it also finds a recording that is unusable. */
export async function summariseTrials(
  dataset: Dataset,
  reporter: Reporter,
): Promise<{ trials: TrialSummary[]; channels: string[] }> {
  const reader = new SegmentReader(reporter);
  const trials: TrialSummary[] = [];
  let channels = await reader.channelNames(dataset.trials[0]);
  for (const segment of dataset.trials) {
    reporter.progress('Reading recordings', trials.length, dataset.trials.length);
    const names = await reader.channelNames(segment);
    channels = channels.filter((name) => names.includes(name));
    const { subject, session, trial, valence, arousal, dominance, label } = segment;
    const seconds = await reader.seconds(segment);
    trials.push({ subject, session, trial, seconds, valence, arousal, dominance, label });
  }
  return { trials, channels };
}
