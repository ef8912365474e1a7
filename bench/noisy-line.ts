import { Random } from '../host/support/random.ts';

export type Line = (bytes: Uint8Array, deliver: (bytes: Uint8Array) => void) => void;

/** Loses, damages or cuts off one byte in 1,000, and delivers the rest in odd chunks. */
export function noisyLine(seed: number): Line {
  const random = new Random(seed);
  return (bytes, deliver) => {
    const spoiled = [...bytes].flatMap((byte) => {
      if (random.below(1000) > 0) return [byte];
      return [[], [byte ^ (1 + random.below(255))], [0xc0]][random.below(3)];
    });
    while (spoiled.length > 0) deliver(Buffer.from(spoiled.splice(0, 1 + random.below(97))));
  };
}
