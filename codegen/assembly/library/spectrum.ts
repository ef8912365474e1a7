import { entropy, narrow, realFft } from '../kernels';
import { WORK } from './memory';
import { PART, partLength } from './part';
import { appendValue } from './record';

/** Appends Shannon's entropy of the one-sided power spectrum, in bits. */
export function spectralEntropy(size: i32, twiddleTable: i32): void {
  const bins = size / 2 + 1;
  const narrowed = WORK + bins * 8;
  realFft(WORK, PART, partLength, size, twiddleTable);
  narrow(narrowed, WORK, bins * 2);
  appendValue(entropy(narrowed, bins, 2));
}
