import { entropy, logEnergy } from '../kernels';
import { PART, partExponent, partLength } from './part';
import { appendValue } from './record';

/** Appends the logarithm of the sum of squares, in µV². */
export function partEnergy(): void {
  const energy = logEnergy(PART, partLength, partExponent);
  inline.always(appendValue(energy));
}

/** Appends Shannon's entropy of the normalised squares, in bits. */
export function partEntropy(): void {
  appendValue(entropy(PART, partLength, 1));
}
