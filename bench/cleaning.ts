// Measures a cleaner of the integer reference at 128 Hz, after detrending and a 60 Hz notch.

import { designPipeline } from '../host/pipeline/design/design.ts';
import { toHistoryUnits } from '../host/pipeline/encoding.ts';
import { loadRecipe, parseRecipe } from '../host/learning/recipes/load.ts';
import { readRecording } from '../host/data/formats/read.ts';
import { selectSignal } from '../host/data/recordings/signal.ts';
import { hann, meanSpectrum } from '../host/reference/float/spectrum.ts';
import { energy } from '../host/reference/float/statistics.ts';
import { CONDITIONING, stageOf } from '../host/reference/integer/registry.ts';

const RATE = 128;
const LEARNING_SAMPLES = 30 * RATE;

export const CANCEL = { step: 'cancelEcg', channel: 'ECG' };
export const BLINKS = { step: 'removeBlinks' };

type Signal = Float64Array;

export function plus(a: Signal, b: Signal, factor = 1): Signal {
  return a.map((value, i) => value + factor * b[i]);
}

export function decibels(signal: Signal, beside: Signal): number {
  return 10 * Math.log10(energy(signal) / energy(beside));
}

export async function readChannels(path: string, channels: string[]): Promise<Signal[]> {
  return selectSignal(await readRecording(path), { channels, sampleRate: RATE }).microvolts;
}

export function pulses(samples: number, period: number, width: number, size: number): Signal {
  return Float64Array.from({ length: samples }, (_, i) =>
    i % period < width ? size * Math.sin((Math.PI * (i % period)) / width) ** 2 : 0,
  );
}

/** The first channel before the cleaner, after it, and after its float version, aligned in time. */
export async function through(
  step: object,
  signals: Signal[],
): Promise<Record<'before' | 'after' | 'float', Signal>> {
  const preprocessing = [{ step: 'detrend' }, { step: 'notch', hz: 60 }, step];
  const recipe = parseRecipe({ ...(await loadRecipe('galvao-knn')), preprocessing }, 'cleaning');
  const [detrend, notch, { plan, float }] = designPipeline(recipe, ['Fp1']).conditioners;
  const before = notch.float(
    detrend.float(signals.map((all) => all.map((value) => value - all[0]))),
  );
  const [after] = stageOf(CONDITIONING, plan)(
    plan,
    before.map((samples) => Int32Array.from(samples, toHistoryUnits)),
  );
  const delay = plan.kind === 'threshold' ? 2 ** (plan.spanBits + 1) - 1 : 0;
  return {
    before: before[0].subarray(0, after.length - delay),
    after: Float64Array.from(after.subarray(delay), (value) => value / toHistoryUnits(1)),
    float: float(before)[0].subarray(delay),
  };
}

/** In dB. */
export interface Effect {
  /** The energy of the change that the cleaner makes to clean EEG, relative to that EEG. */
  harm: number;
  /**
   * The energy of the error after cleaning, relative to the artefact, once the cleaner has adapted.
   */
  left: number;
}

async function effectOf(
  step: object,
  eeg: Signal,
  artefact: Signal,
  others: Signal[],
): Promise<Effect> {
  const clean = await through(step, [eeg, ...others]);
  const spoilt = await through(step, [plus(eeg, artefact), ...others]);
  const errorOf = (signal: Signal): Signal =>
    plus(signal, clean.before, -1).subarray(LEARNING_SAMPLES);
  return {
    harm: decibels(plus(clean.after, clean.before, -1), clean.before),
    left: decibels(errorOf(spoilt.after), errorOf(spoilt.before)),
  };
}

/** The artefact is 5% of the ECG, plus 2% of it delayed by one sample. */
export function effectOnHeartbeats(eeg: Signal, ecg: Signal): Promise<Effect> {
  const leak = ecg.map((value, i) => 0.05 * value + 0.02 * (ecg[i - 1] ?? 0));
  return effectOf(CANCEL, eeg, leak, [ecg]);
}

/** The artefact is a blink of 200 µV that lasts 0.3 s, every 3 s. */
export function effectOnBlinks(eeg: Signal): Promise<Effect> {
  return effectOf(BLINKS, eeg, pulses(eeg.length, 400, 40, 200), []);
}

/**
 * On OpenBCI's sample recording, in dB: the power from 1 to 4 Hz of a frontal channel while its
 * wearer blinks, after cleaning relative to before; and the change to an occipital one during a minute of alpha.
 */
export async function effectOnOpenBci(path: string): Promise<Effect> {
  const during = async (channel: string, from: number, to: number): Promise<Signal[]> => {
    const { before, after } = await through(BLINKS, await readChannels(path, [channel]));
    return [before, after].map((samples) => samples.subarray(from * RATE, to * RATE));
  };
  const slow = (samples: Signal): Signal =>
    meanSpectrum(samples, hann(RATE), RATE / 2)
      .slice(1, 5)
      .map(Math.sqrt);
  const [blinking, cleaned] = await during('EXG Channel 0', 4, 20);
  const [alpha, spared] = await during('EXG Channel 6', 20, 80);
  return {
    harm: decibels(plus(spared, alpha, -1), alpha),
    left: decibels(slow(cleaned), slow(blinking)),
  };
}
