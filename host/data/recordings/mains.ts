// Finds mains hum that stands out of a recording's spectrum, at the recording's own rate.

import { hann, powerSpectrum } from '../../reference/float/spectrum.ts';
import { mean } from '../../reference/float/statistics.ts';
import type { Channel } from './recording.ts';

export const MAINS_HZ = [50, 60];
/** The window's main lobe, for a second of signal. */
export const MAINS_WIDTH_HZ = 2;

export interface Hum {
  mainsHz: number;
  /** Where it lies in the samples: lower than `mainsHz`, if the rate is too low to hold that. */
  apparentHz: number;
  /** Its amplitude. */
  microvolts: number;
}

/** The spectrum is the mean over this many seconds, each from the next channel in turn. */
const SAMPLED_SECONDS = 64;
/** The hum is compared with the spectrum up to this far from it. */
const FLANK_HZ = 6;
/** Below this, an alias of the hum could not be told from the brain's own rhythms. */
const LOWEST_ALIAS_HZ = 30;

/** How many times its flanks a peak must be. The mean of fewer seconds has higher chance peaks. */
const leastProminence = (seconds: number): number => 3 + 40 / seconds;

/** The power of a sine at each bin's frequency, in µV², and how many seconds it is the mean of. */
function sampledSpectrum(
  channels: Channel[],
  length: number,
  size: number,
): { powers: Float64Array; seconds: number } {
  const available = Math.floor(channels[0].microvolts.length / length);
  const count = Math.min(Math.max(SAMPLED_SECONDS, channels.length), available * channels.length);
  const taper = hann(length);
  const scale = 2 / (length * mean(taper)) ** 2;
  const [sums, tapered] = [new Float64Array(size / 2 + 1), new Float64Array(length)];
  let used = 0;
  for (let turn = 0; turn < count; turn++) {
    const start = length * Math.floor((turn * available) / count);
    const second = channels[turn % channels.length].microvolts.subarray(start, start + length);
    const offset = mean(second);
    if (!Number.isFinite(offset)) continue;
    for (let at = 0; at < length; at++) tapered[at] = (second[at] - offset) * taper[at];
    const spectrum = powerSpectrum(tapered, size);
    for (let bin = 0; bin < sums.length; bin++) sums[bin] += spectrum[bin];
    used++;
  }
  return { powers: sums.map((sum) => (sum * scale) / used), seconds: Math.min(used, available) };
}

/** The stronger hum, if there are two: the other is then a harmonic's alias. */
export function findHum(channels: Channel[]): Hum | undefined {
  const rate = channels[0].sampleRate;
  if (rate < 2 * LOWEST_ALIAS_HZ) return undefined;
  // Padded to twice the length, so that a bin lies close to the hum.
  const size = 2 ** Math.ceil(Math.log2(2 * rate));
  const alike = channels.filter(({ sampleRate }) => sampleRate === rate);
  const { powers, seconds } = sampledSpectrum(alike, Math.round(rate), size);
  const binOf = (hz: number): number => Math.round((hz * size) / rate);
  const hums = MAINS_HZ.flatMap((mainsHz) => {
    const apparentHz = Math.min(mainsHz, Math.abs(rate - mainsHz));
    const flanks = [
      powers.subarray(binOf(apparentHz - FLANK_HZ), binOf(apparentHz - MAINS_WIDTH_HZ)),
      powers.subarray(binOf(apparentHz + MAINS_WIDTH_HZ), binOf(apparentHz + FLANK_HZ)),
    ];
    // The higher flank counts, so that the slope of a low-pass filter makes no peak.
    const floor = Math.max(...flanks.filter(({ length }) => length > 0).map(mean));
    const peak = powers[binOf(apparentHz)];
    const standsOut = apparentHz >= LOWEST_ALIAS_HZ && peak > leastProminence(seconds) * floor;
    return standsOut ? [{ mainsHz, apparentHz, microvolts: Math.sqrt(2 * (peak - floor)) }] : [];
  });
  return hums.sort((a, b) => b.microvolts - a.microvolts).at(0);
}
