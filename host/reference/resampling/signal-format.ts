// A signal's rate, scale and channels, and the fractions by which a board converts them.

import { InputError } from '../../support/errors.ts';

/** The format that a model expects, or that a sample source delivers. */
export interface SignalFormat {
  sampleRate: number;
  microvoltsPerCount: number;
  channels: string[];
}

/** A board's resampling filter spans this many periods of the slower rate on either side. */
export const PERIODS = 8;
export const Q24 = 2 ** 24;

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

/** Multiplies by `a / b`, each as the fraction that a board is sent, and rounds halves up. */
export function multiplier(a: number, b: number, what: string): (value: number) => number {
  const [[aAbove, aBelow], [bAbove, bBelow]] = [a, b].map((x) => toRatio(x, what).map(BigInt));
  const [above, below] = [aAbove * bBelow, aBelow * bAbove];
  return (value) => {
    const [top, bottom] = [2n * BigInt(value) * above + below, 2n * below];
    return Number(top / bottom - (top % bottom < 0n ? 1n : 0n));
  };
}

/** Source frames per output frame, in Q24. */
export function strideOf(sourceRate: number, modelRate: number): number {
  return multiplier(sourceRate, modelRate, 'sample rate')(Q24);
}

/** How many frames of the source an output needs on either side. None at equal rates. */
export function reachOf(stride: number): number {
  return stride === Q24 ? 0 : Math.ceil(PERIODS * Math.max(1, stride / Q24));
}
