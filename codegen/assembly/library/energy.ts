import { energy16, entropy } from '../kernels';
import { scaledLog } from './logs';
import { PART, partExponent, partLength } from './part';
import { appendValue } from './record';

/** Appends the logarithm of the sum of squares, in µV². */
export function partEnergy(): void {
  appendValue(scaledLog(energy16(PART, partLength), 2 * partExponent, 0));
}

/** Appends Shannon's entropy of the normalised squares, in bits. */
export function partEntropy(): void {
  appendValue(entropy(PART, partLength, 1));
}
