// What a recording shows of the amplifier that made it.

import { rounded } from '../../support/text/format.ts';
import type { Channel, Recording } from './recording.ts';
import { eegChannels } from './signal.ts';

/** Each fact as a message shows it, or absent where it is not known. */
export type Amplifier = Partial<
  Record<'format' | 'rate' | 'channels' | 'device' | 'resolution', string>
>;

const SAMPLED_STEPS = 4096;
/** Finer steps are too rare among the samples to be measured, and lie far below any noise. */
const FINEST_MICROVOLTS = 0.05;
/** A smallest step that occurs less often than this may be a multiple of the true one. */
const LEAST_OCCURRENCES = 5;

/** The smallest step from one sample to the next. */
function resolutionOf({ microvolts }: Channel): string | undefined {
  let [smallest, occurrences] = [Infinity, 0];
  for (let at = 1; at < Math.min(microvolts.length, SAMPLED_STEPS); at++) {
    const step = Math.abs(microvolts[at] - microvolts[at - 1]);
    if (!(step > 0 && step < 1.1 * smallest)) continue;
    occurrences = step < 0.9 * smallest ? 1 : occurrences + 1;
    smallest = Math.min(smallest, step);
  }
  if (smallest < FINEST_MICROVOLTS) return `steps under ${FINEST_MICROVOLTS} µV`;
  return occurrences >= LEAST_OCCURRENCES
    ? `steps of ${Number(smallest.toPrecision(2))} µV`
    : undefined;
}

/** `electrodes` are the channels in use. */
export function amplifierOf(
  { format, device, channels }: Recording,
  electrodes: Channel[],
): Amplifier {
  const names = eegChannels(channels).map(({ name }) => name);
  let resolution: string | undefined;
  for (const electrode of electrodes) resolution ??= resolutionOf(electrode);
  return {
    // One recorder writes EDF+C or EDF+D, as its recording has gaps or not.
    format: format?.replace(/\+[CD]$/, '+'),
    rate: `${rounded(electrodes[0].sampleRate)} Hz`,
    channels: names.sort().join(' '),
    device: device || 'none named',
    resolution,
  };
}
