// Judges a few seconds of signal, electrode by electrode. docs/reference/signal-check.md has the rules.

import { MAINS_HZ } from '../../../data/recordings/mains.ts';
import { qualitySettings } from '../../../pipeline/recipe/quality.ts';
import { mean, median } from '../../../reference/float/statistics.ts';
import { MAX_COUNT } from '../../../reference/samples.ts';
import { listed } from '../../../support/text/hints.ts';
import type { ElectrodeFitness, Fault, Source } from '../events.ts';
import { bandPower, densityOf, toneIn } from './spectra.ts';

/** What is known of the electrodes besides their signal. */
export interface Contacts {
  leadOff?: string[];
  kilohms?: (number | undefined)[];
  maxKilohms: number;
}

const EEG_BAND = [1, 40] as const;
/** Muscle and a loose contact outweigh the brain here. */
const FAST_BAND = [20, 40] as const;
const MICROVOLTS = {
  /** A shorted ADS1299 gives about 0.15 µV, and the quietest EEG several. */
  flat: 0.5,
  bridged: 1.5,
  noise: 100,
  fastNoise: 20,
  /** A model's own quality flag is raised at the same level. */
  mains: qualitySettings.parse({}).mainsMicrovolts,
  /** A quiet signal on a coarse converter repeats its extremes too, but spans less than this. */
  clipped: 50,
};
/** Bridged electrodes differ by less than this share of their signal, too. */
const BRIDGED_SHARE = 0.1;
const RAIL_SHARE = 0.9;
const CLIPPED_SHARE = 1 / 8;

const ADVICE: Record<Fault, (electrode: ElectrodeFitness) => string> = {
  off: () => 'It has no contact. Put it back on the skin, and check its lead.',
  railed: () =>
    "It is at the end of the amplifier's range. Reseat it and check its lead; if all are, check the reference and the bias electrode.",
  flat: () => 'It gives no signal. Check that its lead is in the right input, and not shorted.',
  bridged: ({ bridgedTo = [] }) =>
    `It gives the same signal as ${listed(bridgedTo, 4)}. Wipe away the gel or sweat between them; if all do, reseat the reference.`,
  noise: () =>
    'Have the wearer relax jaw and brow, fix its lead so that it cannot swing, and reseat it.',
  mains: ({ mains }) =>
    `It picks up ${mains?.hz} Hz hum. Improve its contact and the bias electrode's, and move away from power cables.`,
  impedance: () =>
    'Part the hair, clean the skin and add gel. Dry electrodes need a higher --max-impedance.',
};

/** At the converter's limit, or clipped at a lower one by the amplifier before it. */
function isRailed(seconds: Float64Array[], microvoltsPerCount: number): boolean {
  const samples = seconds.flatMap((second) => [...second]);
  const rail = RAIL_SHARE * MAX_COUNT * microvoltsPerCount;
  const lowest = samples.reduce((a, b) => Math.min(a, b));
  const highest = samples.reduce((a, b) => Math.max(a, b));
  const clips = highest - lowest > MICROVOLTS.clipped;
  const isAtLimit = (value: number): boolean =>
    Math.abs(value) >= rail || (clips && (value === lowest || value === highest));
  return samples.filter(isAtLimit).length > CLIPPED_SHARE * samples.length;
}

/** Of a typical second, so that a blink counts for nothing. */
function levelIn(band: readonly [number, number], seconds: Float64Array[], rate: number): number {
  const powers = seconds.map((second) => bandPower(densityOf(second, rate), band));
  return Math.sqrt(median(Float64Array.from(powers)));
}

function humIn(seconds: Float64Array[], rate: number): ElectrodeFitness['mains'] {
  const hums = MAINS_HZ.filter((hz) => hz < rate / 2).map((hz) => ({
    hz,
    microvolts: median(Float64Array.from(seconds, (one) => toneIn(one, hz / rate).amplitude)),
  }));
  return hums.sort((a, b) => b.microvolts - a.microvolts).at(0);
}

function areBridged(a: Float64Array[], b: Float64Array[], level: number, rate: number): boolean {
  const limit = Math.min(MICROVOLTS.bridged, BRIDGED_SHARE * level);
  const levelOver = (seconds: Float64Array[]): number =>
    levelIn(
      EEG_BAND,
      seconds.map((own, second) => own.map((value, at) => value - b[second][at])),
      rate,
    );
  // Most pairs are far apart, which one second shows.
  return levelOver(a.slice(0, 1)) < 10 * limit && levelOver(a) < limit;
}

const tenths = (value: number): number => Math.round(10 * value) / 10;

/** `microvolts` has, for each channel, one or more pieces of a second each. */
export function judgeElectrodes(
  { channels, sampleRate: rate, microvoltsPerCount }: Source,
  microvolts: Float64Array[][],
  { leadOff = [], kilohms = [], maxKilohms }: Contacts,
): ElectrodeFitness[] {
  const measured = channels.map((name, channel) => {
    const seconds = microvolts[channel];
    const level = levelIn(EEG_BAND, seconds, rate);
    const dead: Fault | false = leadOff.includes(name)
      ? 'off'
      : isRailed(seconds, microvoltsPerCount)
        ? 'railed'
        : level < MICROVOLTS.flat && 'flat';
    return { name, seconds, level, dead };
  });
  return measured.map(({ name, seconds, level, dead }, channel) => {
    const electrode: ElectrodeFitness = { name, faults: [], advice: [], microvolts: tenths(level) };
    if (dead) return { ...electrode, faults: [dead], advice: [ADVICE[dead](electrode)] };
    const bridgedTo = measured
      .filter((other, at) => at !== channel && !other.dead)
      .filter((other) => areBridged(seconds, other.seconds, mean([level, other.level]), rate))
      .map((other) => other.name);
    const [hum, impedance] = [humIn(seconds, rate), kilohms.at(channel)];
    if (bridgedTo.length > 0) electrode.bridgedTo = bridgedTo;
    if (hum) electrode.mains = { hz: hum.hz, microvolts: tenths(hum.microvolts) };
    if (impedance !== undefined) electrode.kilohms = Number(impedance.toFixed(2));
    const found: Partial<Record<Fault, boolean>> = {
      bridged: bridgedTo.length > 0,
      noise: level > MICROVOLTS.noise || levelIn(FAST_BAND, seconds, rate) > MICROVOLTS.fastNoise,
      mains: (hum?.microvolts ?? 0) > MICROVOLTS.mains,
      impedance: (impedance ?? 0) > maxKilohms,
    };
    const faults = (Object.keys(found) as Fault[]).filter((fault) => found[fault]);
    return { ...electrode, faults, advice: faults.map((fault) => ADVICE[fault](electrode)) };
  });
}
