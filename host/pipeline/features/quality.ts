// Signal quality: four flags for each electrode and window, judged on the input before any filter.

import type { Plan } from '../../../codegen/plan/plan.ts';
import { MAINS_HZ } from '../../data/recordings/mains.ts';
import { toHistoryUnits } from '../encoding.ts';
import { qualitySettings } from '../recipe/quality.ts';
import type { FeatureRecipe } from '../recipe/feature-recipe.ts';

/** In the order of their bits. */
export const QUALITY_FLAGS = ['flat', 'railed', 'mains', 'movement'];

/** The flags that mean an electrode gives no EEG at all. */
const SIGNAL_LOST = ['flat', 'railed'];

/**
 * Quality is judged on intervals of this length (a "look" in the plan). It holds whole cycles of
 * both 50 and 60 Hz, so that neither frequency leaks into the other's measurement.
 */
const INTERVAL_SECONDS = 0.5;

/** Movement is measured in the band between these two time constants: about 0.6 to 6 Hz. */
const FAST_SECONDS = 1 / 32;
const SLOW_SECONDS = 1 / 4;

/**
 * Clipping is recognised by samples that repeat an extreme value. A quiet signal on a coarse ADC
 * does that too, so the signal must also span this much.
 */
const CLIP_MICROVOLTS = 50;
const CLIP_SHARE = 1 / 8;
const MIN_CLIP_SAMPLES = 4;

/** A mains threshold, in µV, that no signal can reach: for rates too low to hold 50 Hz. */
const UNREACHABLE_HUM = 2 ** 20;

/** The integer settings of the module's quality stage. */
export function planQuality(
  { quality, sampleRate }: FeatureRecipe,
  windowSamples: number,
  electrodes: number,
): Plan['quality'] {
  const settings = quality ?? qualitySettings.parse({});
  const lookSamples = Math.round(INTERVAL_SECONDS * sampleRate);
  const bitsFor = (seconds: number): number =>
    Math.max(Math.round(Math.log2(seconds * sampleRate)), 0);
  const tones = MAINS_HZ.filter((hz) => hz < sampleRate / 2).map((hz) =>
    Math.round(2 * Math.cos((2 * Math.PI * hz) / sampleRate) * 2 ** 29),
  );
  return {
    electrodes,
    lookSamples,
    heldLooks: Math.ceil(windowSamples / lookSamples),
    fastBits: bitsFor(FAST_SECONDS),
    slowBits: bitsFor(SLOW_SECONDS),
    tones: [tones.at(0) ?? 0, tones.at(-1) ?? 0],
    mains: tones.length > 0 ? Math.round(settings.mainsMicrovolts) : UNREACHABLE_HUM,
    flat: toHistoryUnits(settings.flatMicrovolts),
    rail: toHistoryUnits(settings.railMicrovolts),
    clipRange: toHistoryUnits(CLIP_MICROVOLTS),
    clipSamples: Math.max(Math.round(CLIP_SHARE * lookSamples), MIN_CLIP_SAMPLES),
    movement: toHistoryUnits(settings.movementMicrovolts),
  };
}

/** `words` starts at the record's `qualityAt`. */
export function qualityBits(words: ArrayLike<number>, channel: number): number {
  return (words[Math.floor(channel / 8)] >> (4 * (channel % 8))) & 15;
}

/** The flags by name, of the channels that have any. `words` starts at the record's `qualityAt`. */
export function qualityFlags(
  words: ArrayLike<number>,
  channels: string[],
): Record<string, string[]> {
  return Object.fromEntries(
    channels.flatMap((name, channel) => {
      const flags = QUALITY_FLAGS.filter((_, bit) => qualityBits(words, channel) & (1 << bit));
      return flags.length > 0 ? [[name, flags]] : [];
    }),
  );
}

/** Such as "F3 is flat", for each electrode that gives no EEG. */
export function lostChannels(words: ArrayLike<number>, channels: string[]): string[] {
  return Object.entries(qualityFlags(words, channels)).flatMap(([channel, flags]) =>
    flags.filter((flag) => SIGNAL_LOST.includes(flag)).map((flag) => `${channel} is ${flag}`),
  );
}
