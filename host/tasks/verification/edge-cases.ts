// Synthetic test signals that drive a module's arithmetic to its extremes.

import type { Plan } from '../../../codegen/plan/plan.ts';
import { drawTraits, synthesizeTrial } from '../../data/synthetic/signal.ts';
import { toCounts } from '../../pipeline/encoding.ts';
import { Random } from '../../support/random.ts';
import { firstWindows, type TestSignal } from './compare.ts';

/** In µV. It saturates the 24-bit samples of any plan. */
const RAIL = 1e9;
const SEED = 1;
const ORDINARY_WINDOWS = 3;

interface SampleContext {
  index: number;
  seconds: number;
  /** From 0 to 1 over the first window. */
  progress: number;
  random: Random;
}

/** Each function distorts one sample of ordinary EEG, from which the DC offset has been removed. */
const FAULTS: Record<string, (microvolts: number, context: SampleContext) => number> = {
  flat: () => 0,
  'railed partway': (value, { progress }) => (progress < 0.5 ? value : -RAIL),
  'an offset that arrives': (value, { progress }) => value + (progress > 0.25 ? 60_000 : 0),
  'a thousandth of the size': (value) => value / 1000,
  'strong mains': (value, { seconds }) =>
    value + 500 * (Math.sin(2 * Math.PI * 50 * seconds) + Math.sin(2 * Math.PI * 60 * seconds)),
  'full-scale steps': (_, { index }) => (Math.floor(index / 97) % 2 ? RAIL : -RAIL),
  'full scale at half the rate': (_, { index }) => (index % 2 ? RAIL : -RAIL),
  'full-scale noise': (_, { random }) => 100_000 * random.normal(),
};

export function edgeCases(plan: Plan): TestSignal[] {
  const { channels, sampleRate, windowSamples, hopSamples } = plan;
  const random = new Random(SEED);
  const length = windowSamples + (ORDINARY_WINDOWS - 1) * hopSamples;
  const traits = drawTraits(channels, random);
  const neutral = { valence: 0, arousal: 0 };
  const ordinary = synthesizeTrial(traits, neutral, { length, sampleRate }, random);
  const faults = Object.values(FAULTS);
  const spoiled = (faultOf: (channel: number) => number, samples: number): Int32Array[] =>
    toCounts(
      plan,
      ordinary.map((signal, channel) =>
        signal.subarray(0, samples).map((value, index) =>
          faults[faultOf(channel) % faults.length](value - traits.electrodes[channel].offset, {
            index,
            seconds: index / sampleRate,
            progress: index / windowSamples,
            random,
          }),
        ),
      ),
    );
  const eeg = toCounts(plan, ordinary);
  const mixed = spoiled((channel) => channel + 1, windowSamples + hopSamples);
  return [
    { name: 'synthetic EEG', counts: eeg },
    ...Object.keys(FAULTS).map((name, fault) => ({
      name: `synthetic edge case "${name}"`,
      counts: spoiled(() => fault, windowSamples),
    })),
    { name: 'synthetic edge cases side by side', counts: mixed },
    { name: 'synthetic EEG, traced', counts: firstWindows(plan, eeg, 1), traced: true },
    { name: 'synthetic edge cases, traced', counts: firstWindows(plan, mixed, 1), traced: true },
  ];
}
