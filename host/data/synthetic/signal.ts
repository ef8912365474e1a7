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

interface Band {
  centreHz: number;
  halfWidthHz: number;
  rms: number;
}

/** The parts of the signal, in a neutral mood. */
export const RHYTHMS = {
  background: BACKGROUND_CORNERS_HZ.map((hz): Band => ({ centreHz: 0, halfWidthHz: hz, rms: 3 })),
  alpha: ({ alphaHz, alphaMicrovolts }: Traits): Band => ({
    centreHz: alphaHz,
    halfWidthHz: 0.7,
    rms: alphaMicrovolts,
  }),
  fast: [
    { centreHz: 20, halfWidthHz: 3, rms: 4 },
    { centreHz: 38, halfWidthHz: 3, rms: 2.5 },
  ],
};

/** White noise that has passed one complex pole: it waxes and wanes. Each call gives a sample. */
export function rhythm(band: Band, sampleRate: number, random: Random): () => number {
  const [centre, halfWidth] = [band.centreHz / sampleRate, band.halfWidthHz / sampleRate];
  // A rhythm above the Nyquist frequency is left out.
  if (Math.max(centre, halfWidth) >= 0.5) return () => 0;
  const radius = Math.exp(-2 * Math.PI * halfWidth);
  const cos = radius * Math.cos(2 * Math.PI * centre);
  const sin = radius * Math.sin(2 * Math.PI * centre);
  // Uniform noise is much cheaper than normal noise, and the filter evens it out.
  const drive = band.rms * Math.sqrt(12 * (1 - radius ** 2));
  const state = { real: band.rms * random.normal(), imaginary: band.rms * random.normal() };
  return () => {
    const { real, imaginary } = state;
    state.real = cos * real - sin * imaginary + drive * (random.uniform() - 0.5);
    state.imaginary = sin * real + cos * imaginary + drive * (random.uniform() - 0.5);
    return state.real;
  };
}

/** 1 at the right of the forehead, -1 at its left, and 0 elsewhere. */
export function frontalSide(name: string): number {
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
    const add = (band: Band, factor = 1): void => {
      const next = rhythm({ ...band, rms: band.rms * factor }, sampleRate, random);
      for (let index = 0; index < length; index++) samples[index] += next();
    };
    for (const band of RHYTHMS.background) add(band);
    // A pleasant mood goes with less alpha at the front left than at the front right.
    add(RHYTHMS.alpha(traits), Math.exp(0.5 * valence * frontalSide(name)));
    for (const band of RHYTHMS.fast) add(band, Math.exp(0.5 * arousal));
    return samples.map((value, index) => {
      const hum = mains * Math.sin(mainsPhase + (2 * Math.PI * MAINS_HZ * index) / sampleRate);
      return offset + gain * value + hum;
    });
  });
}
