// Synthetic faults of a signal, each made from a clean one in µV with an array for each electrode.

import type { Random } from '../host/support/random.ts';

export type Fault = (clean: Float64Array[], rate: number, random: Random) => Float64Array[];

const MAINS_HZ = 50;

const noise = (like: Float64Array, microvolts: number, random: Random): Float64Array =>
  like.map(() => microvolts * random.normal());

const scaled =
  (factor: number): Fault =>
  (clean) =>
    clean.map((samples) => samples.map((sample) => factor * sample));

const shorted =
  (microvolts: number): Fault =>
  (clean, _, random) =>
    clean.map((samples) => noise(samples, microvolts, random));

const dead =
  (microvolts: number): Fault =>
  (clean, _, random) =>
    clean.with(1, noise(clean[1], microvolts, random));

/** Each of the two inputs adds noise of its own to their mean. */
const bridged =
  (microvolts: number): Fault =>
  (clean, _, random) => {
    const own = (): Float64Array =>
      clean[0].map((sample, at) => (sample + clean[1][at]) / 2 + microvolts * random.normal());
    return clean.with(0, own()).with(1, own());
  };

/** An input with no electrode on it wanders, and picks up hum and noise. */
const floating =
  (hum: number, microvolts: number): Fault =>
  (clean, rate, random) =>
    clean.map((samples) => {
      const amplitude = hum * (1 + random.uniform());
      let level = 0;
      return samples.map((_, at) => {
        level += 0.2 * microvolts * random.normal();
        const phase = (2 * Math.PI * MAINS_HZ * at) / rate;
        return level + amplitude * Math.sin(phase) + microvolts * random.normal();
      });
    });

/** A board must notice these. Noise is given as its standard deviation. */
export const NOTICED_FAULTS = {
  'off the head, with hum': floating(200, 5),
  'off the head, railed': (clean) => clean.map((samples) => samples.map(() => 187_500)),
  'shorted, with 0.2 µV of noise': shorted(0.2),
  'shorted, with 1 µV of noise': shorted(1),
  'one dead, with 0.5 µV of noise': dead(0.5),
  'two bridged, with 0.15 µV of noise': bridged(0.15),
  '45 times too large': scaled(45),
} satisfies Record<string, Fault>;

/** These may pass for EEG. */
export const SUBTLE_FAULTS = {
  'off the head, with little hum': floating(30, 3),
  'off the head, with no hum': floating(0, 5),
  'shorted, with 2 µV of noise': shorted(2),
  'one dead, with 2 µV of noise': dead(2),
  'two bridged, with 0.5 µV of noise': bridged(0.5),
  'half the gain': scaled(0.5),
  'two electrodes swapped': (clean) => clean.with(0, clean[1]).with(1, clean[0]),
  'another reference': (clean) => {
    const mean = clean[0].map((_, at) => clean.reduce((sum, own) => sum + own[at], 0));
    return clean.map((samples) => samples.map((own, at) => own - mean[at] / clean.length));
  },
} satisfies Record<string, Fault>;
