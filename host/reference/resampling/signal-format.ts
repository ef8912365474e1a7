// A signal's rate, scale and channels, and the fractions in which a board is sent them.

import { InputError } from '../../support/errors.ts';

/** The format that a model expects, or that a sample source delivers. */
export interface SignalFormat {
  sampleRate: number;
  microvoltsPerCount: number;
  channels: string[];
}

type Ratio = [numerator: number, denominator: number];

/** The convergents of `value`'s continued fraction, for as long as both terms are at most `limit`. */
export function* convergents(value: number, limit: number): Generator<Ratio> {
  let previous: Ratio = [0, 1];
  let current: Ratio = [1, 0];
  for (let rest = value; rest > 0; rest = 1 / (rest % 1)) {
    const term = Math.floor(rest);
    const next: Ratio = [term * current[0] + previous[0], term * current[1] + previous[1]];
    if (!(Math.max(...next) <= limit)) return;
    [previous, current] = [current, next];
    yield current;
  }
}

/**
 * `value` as a fraction of 32-bit terms, since boards have no floats: the first convergent that
 * equals it, or else the closest.
 */
export function toRatio(value: number, what: string): Ratio {
  const ratios = [...convergents(value, 2 ** 32 - 1)];
  const best = ratios.find(([above, below]) => above / below === value) ?? ratios.at(-1);
  if (best && !best.includes(0)) return best;
  throw new InputError(`A board cannot take ${value} as its ${what}.`);
}
