// The reference for a board's conversion of its source to the model's channels, scale and rate. It
// is written for clarity, and shares no arithmetic with the firmware.

import { MAX_COUNT, MIN_COUNT } from '../host/reference/samples.ts';
import {
  multiplier,
  PERIODS,
  Q24,
  reachOf,
  type SignalFormat,
  strideOf,
} from '../host/reference/resampling/signal-format.ts';
import { clamp } from '../host/reference/integer/arithmetic.ts';
import { besselI0 } from '../host/reference/resampling/resample.ts';

const STEPS_PER_PERIOD = 64;
const KAISER_BETA = 7.5;
const Q16 = 2 ** 16;

const FILTER = Array.from({ length: PERIODS * STEPS_PER_PERIOD + 1 }, (_, step) => {
  const time = step / STEPS_PER_PERIOD;
  const sinc = step === 0 ? 1 : Math.sin(Math.PI * time) / (Math.PI * time);
  const window = besselI0(KAISER_BETA * Math.sqrt(1 - (time / PERIODS) ** 2));
  return Math.round((32767 * sinc * window) / besselI0(KAISER_BETA));
});

/** The Q16 weights of the frames `1 - reach` to `reach`, for an output at `phase` (0 to 1). */
export function weightsAt(phase: number, stride: number): number[] {
  const reach = reachOf(stride);
  const shrink = Math.min(1, Math.round((Q16 * Q24) / stride) / Q16);
  const time = Math.floor(phase * Q16) / Q16;
  const weights = Array.from({ length: 2 * reach }, (_, tap) => {
    const periods = Math.floor(Math.abs(tap + 1 - reach - time) * shrink * Q16) / Q16;
    if (periods >= PERIODS) return 0;
    const place = periods * STEPS_PER_PERIOD;
    const [before, after] = FILTER.slice(Math.floor(place));
    return Math.round(2 * shrink * (before + (after - before) * (place % 1)));
  });
  weights[reach - 1 + Math.round(time)] += Q16 - weights.reduce((sum, weight) => sum + weight);
  return weights;
}

/**
 * The outputs whose inputs have all arrived. Sums stay below 2^42, so doubles hold them exactly.
 */
function resample(channels: Int32Array[], stride: number): Int32Array[] {
  const reach = reachOf(stride);
  if (reach === 0) return channels;
  const length = Math.max(0, Math.ceil(((channels[0].length - reach) * Q24) / stride));
  const outputs = channels.map(() => new Int32Array(length));
  for (let index = 0; index < length; index++) {
    const time = (index * stride) / Q24;
    const weights = weightsAt(time % 1, stride);
    const first = Math.floor(time) + 1 - reach;
    channels.forEach((samples, channel) => {
      const sampleAt = (tap: number): number => samples[Math.max(0, first + tap)];
      const sum = weights.reduce((total, weight, tap) => total + weight * sampleAt(tap), 0);
      outputs[channel][index] = clamp(Math.round(sum / Q16), MIN_COUNT, MAX_COUNT);
    });
  }
  return outputs;
}

/** `counts` is an unbroken stream, with an array for each of the source's channels. */
export function convertSignal(
  counts: Int32Array[],
  source: SignalFormat,
  model: SignalFormat,
): Int32Array[] {
  const scale = multiplier(source.microvoltsPerCount, model.microvoltsPerCount, 'scale');
  const scaled = model.channels.map((name) =>
    counts[source.channels.indexOf(name)].map((count) => clamp(scale(count), MIN_COUNT, MAX_COUNT)),
  );
  return resample(scaled, strideOf(source.sampleRate, model.sampleRate));
}
