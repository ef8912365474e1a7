// Landmarks identify a signal: they are the peaks that stand highest in their neighbourhood, after
// a band-pass filter. The signal itself places them, so their spacing and their relative heights
// survive a cut at any sample, another unit, offset or rate, and rounding.

import { butterworthBandPass } from '../../reference/float/filter-design.ts';
import { filterInPlace } from '../../reference/float/filters.ts';
import type { Run } from './recording.ts';

/** The landmarks of one channel of an unbroken stretch. */
export interface Landmarks {
  /** In seconds, interpolated between samples. */
  times: Float64Array;
  /** Natural logarithms of the peaks' magnitudes, so that a gain only adds a constant. */
  heights: Float64Array;
}

/** Above drift and below mains hum, where every amplifier and every usual rate keeps the signal. */
const BAND_HZ = { low: 3, high: 16 };
const FILTER_ORDER = 4;
/** Until the filter settles, the peaks depend on where the signal was cut. */
const SETTLING_SECONDS = 0.4;
/** A landmark is the highest peak within this time, which gives about three a second. */
const RADIUS_SECONDS = 0.15;
/** A flat channel moves only by the rounding errors of resampling, which are far below this. */
const LEAST_MICROVOLTS = 1e-8;
/** A copy shows in every channel, so a few are enough. There are several in case some are dead. */
const MOST_CHANNELS = 4;
const LEAST_LANDMARKS = 3;

/** How far two landmarks may differ in time and still be the same. */
export const TOLERANCE_SECONDS = 0.003;

/** How many landmarks back a repeating pattern is looked for. */
const LONGEST_PERIOD = 16;
/** Heights this close are equal, but for rounding. */
const HEIGHT_TOLERANCE = 0.002;

/**
 * Every local maximum of the magnitude, as the crest of the sine through its three samples. A
 * parabola would give a pure tone heights that vary, and vary alike in every file.
 */
function peaksOf(signal: Float64Array, rate: number): { times: number[]; sizes: number[] } {
  const times: number[] = [];
  const sizes: number[] = [];
  for (let at = Math.ceil(SETTLING_SECONDS * rate); at < signal.length - 1; at++) {
    const rise = signal[at] - signal[at - 1];
    const fall = signal[at] - signal[at + 1];
    if (rise * fall <= 0 || rise * signal[at] <= 0) continue;
    const cosine = 1 - (rise + fall) / (2 * signal[at]);
    if (cosine <= -1) continue;
    const quadrature = (rise - fall) / (2 * Math.sqrt(1 - cosine ** 2));
    times.push((at + Math.atan(quadrature / signal[at]) / Math.acos(cosine)) / rate);
    sizes.push(Math.sqrt(signal[at] ** 2 + quadrature ** 2));
  }
  return { times, sizes };
}

function landmarksOfChannel(samples: Float64Array, rate: number): Landmarks {
  const signal = new Float64Array(samples.length);
  for (let at = 0; at < signal.length; at++) signal[at] = samples[at] - samples[0];
  const [low, high] = [BAND_HZ.low, BAND_HZ.high].map(
    (hz) => hz / Math.max(rate, 4 * BAND_HZ.high),
  );
  for (const section of butterworthBandPass(low, high, FILTER_ORDER))
    filterInPlace(signal, section);

  const { times, sizes } = peaksOf(signal, rate);
  const isHighest = (peak: number, step: number): boolean => {
    for (let at = peak + step; Math.abs(times[at] - times[peak]) < RADIUS_SECONDS; at += step)
      if (sizes[at] > sizes[peak]) return false;
    return true;
  };
  // Where the signal stands still, a peak is the filter's ringing, which is the same in any file.
  const isMoving = (peak: number): boolean => {
    const at = Math.round(times[peak] * rate);
    return [1, 2, 3].some((back) => Math.abs(samples[at] - samples[at - back]) > LEAST_MICROVOLTS);
  };
  const kept: number[] = [];
  for (let peak = 0; peak < sizes.length; peak++)
    if (isHighest(peak, -1) && isHighest(peak, 1) && isMoving(peak)) kept.push(peak);
  return {
    times: new Float64Array(kept.map((peak) => times[peak])),
    heights: new Float64Array(kept.map((peak) => Math.log(sizes[peak]))),
  };
}

/** A tone or a test signal repeats itself, and is alike in recordings that are no copies. */
function isPeriodic({ times, heights }: Landmarks): boolean {
  const areAlike = (a: number, b: number): boolean =>
    Math.abs(times[a] - times[a - 1] - times[b] + times[b - 1]) < TOLERANCE_SECONDS &&
    Math.abs(heights[a] - heights[b]) < HEIGHT_TOLERANCE;
  let repeats = 0;
  for (let at = 2; at < times.length; at++) {
    let earlier = Math.max(1, at - LONGEST_PERIOD);
    while (earlier < at && !areAlike(earlier, at)) earlier++;
    if (earlier < at) repeats++;
  }
  return repeats > times.length / 2;
}

/** Of a few channels, spread over the first `electrodes`. Flat and periodic ones give none. */
export function findLandmarks({ microvolts, sampleRate }: Run, electrodes: number): Landmarks[] {
  const count = Math.min(electrodes, MOST_CHANNELS);
  return Array.from({ length: count }, (_, at) => microvolts[Math.floor((at * electrodes) / count)])
    .map((samples) => landmarksOfChannel(samples, sampleRate))
    .filter((found) => found.times.length >= LEAST_LANDMARKS && !isPeriodic(found));
}
