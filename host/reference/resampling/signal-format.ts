import { InputError } from '../../support/errors.ts';

/** What an image needs of a signal, or what a sample source has. */
export interface SignalFormat {
  sampleRate: number;
  microvoltsPerCount: number;
  channels: string[];
}

/**
 * The first convergent of the continued fraction that gives `value` back, or else the last whose
 * terms fit 32 bits. Boards have no floats, and a converter's scale is a ratio to begin with.
 */
export function toRatio(value: number, what: string): [number, number] {
  let [previous, best]: [number, number][] = [
    [0, 1],
    [1, 0],
  ];
  for (let rest = value; rest > 0 && best[0] / best[1] !== value; rest = 1 / (rest % 1)) {
    const term = Math.floor(rest);
    const next: [number, number] = [term * best[0] + previous[0], term * best[1] + previous[1]];
    if (!(Math.max(...next) < 2 ** 32)) break;
    [previous, best] = [best, next];
  }
  if (best.includes(0)) throw new InputError(`A board cannot take ${value} as its ${what}.`);
  return best;
}
