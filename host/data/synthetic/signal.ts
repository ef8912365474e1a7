// Generates synthetic EEG whose alpha asymmetry follows valence, and whose beta follows arousal.

import { mirrorElectrode } from '../recordings/channels.ts';
import type { Random } from '../../support/random.ts';

const OFFSET_MICROVOLTS = 4200;
const MAINS_HZ = 50;
/** Equal powers of noise with corners an octave apart add up to about 1/f between them. */
const BACKGROUND_CORNERS_HZ = [0.25, 0.5, 1, 2, 4, 8, 16, 32];

/** What stays the same through all of one synthetic subject's trials. */
interface Traits {
  alphaHz: number;
  alphaMicrovolts: number;
  mainsMicrovolts: number;
  /** For each channel. */
  electrodes: { name: string; gain: number; offset: number }[];
}

/** Both from -1 to 1. */
interface Mood {
  valence: number;
  arousal: number;
}

export function drawTraits(channels: string[], random: Random): Traits {
  const about = (value: number, spread: number): number =>
    value * Math.exp(spread * random.normal());
  return {
    alphaHz: 9 + 2 * random.uniform(),
    alphaMicrovolts: about(10, 0.15),
    mainsMicrovolts: about(4, 0.4),
    electrodes: channels.map((name) => ({
      name,
      gain: about(1, 0.06),
      offset: OFFSET_MICROVOLTS + 40 * random.normal(),
    })),
  };
}

/** Adds white noise that has passed one complex pole: a rhythm that waxes and wanes. */
function addRhythm(
  samples: Float64Array,
  random: Random,
  { centre, halfWidth, rms }: { centre: number; halfWidth: number; rms: number },
): void {
  // Frequencies are in cycles per sample. A rhythm above the Nyquist frequency is left out.
  if (Math.max(centre, halfWidth) >= 0.5) return;
  const radius = Math.exp(-2 * Math.PI * halfWidth);
  const cos = radius * Math.cos(2 * Math.PI * centre);
  const sin = radius * Math.sin(2 * Math.PI * centre);
  // Uniform noise is much cheaper than normal noise, and the filter evens it out.
  const drive = rms * Math.sqrt(12 * (1 - radius ** 2));
  let real = rms * random.normal();
  let imaginary = rms * random.normal();
  for (let index = 0; index < samples.length; index++) {
    const rotated = cos * real - sin * imaginary + drive * (random.uniform() - 0.5);
    imaginary = sin * real + cos * imaginary + drive * (random.uniform() - 0.5);
    samples[index] += real = rotated;
  }
}

/** 1 at the right of the forehead, -1 at its left, and 0 elsewhere. */
function frontalSide(name: string): number {
  if (!/^(?:Fp|AF|F|FC)\d/.test(name)) return 0;
  return mirrorElectrode(name) ? -1 : 1;
}

/** One array of µV for each of the subject's electrodes. */
export function synthesizeTrial(
  traits: Traits,
  { valence, arousal }: Mood,
  { length, sampleRate }: { length: number; sampleRate: number },
  random: Random,
): Float64Array[] {
  const mainsPhase = 2 * Math.PI * random.uniform();
  const mains = MAINS_HZ < sampleRate / 2 ? traits.mainsMicrovolts : 0;
  return traits.electrodes.map(({ name, gain, offset }) => {
    const samples = new Float64Array(length);
    const add = (centreHz: number, halfWidthHz: number, rms: number): void =>
      addRhythm(samples, random, {
        centre: centreHz / sampleRate,
        halfWidth: halfWidthHz / sampleRate,
        rms,
      });
    for (const corner of BACKGROUND_CORNERS_HZ) add(0, corner, 3);
    // A pleasant mood goes with less alpha at the front left than at the front right.
    add(traits.alphaHz, 0.7, traits.alphaMicrovolts * Math.exp(0.5 * valence * frontalSide(name)));
    add(20, 3, 4 * Math.exp(0.5 * arousal));
    add(38, 3, 2.5 * Math.exp(0.5 * arousal));
    return samples.map((value, index) => {
      const hum = mains * Math.sin(mainsPhase + (2 * Math.PI * MAINS_HZ * index) / sampleRate);
      return offset + gain * value + hum;
    });
  });
}
