import { InputError } from '../../support/errors.ts';

/** What an image needs of a signal, or what a sample source has. */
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
 * The first convergent of the continued fraction that gives `value` back, or else the last whose
 * terms fit 32 bits. Boards have no floats, and a converter's scale is a ratio to begin with.
 */
export function toRatio(value: number, what: string): Ratio {
  const ratios = [...convergents(value, 2 ** 32 - 1)];
  const best = ratios.find(([above, below]) => above / below === value) ?? ratios.at(-1);
  if (best && !best.includes(0)) return best;
  throw new InputError(`A board cannot take ${value} as its ${what}.`);
}
