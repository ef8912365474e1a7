import { countTurns, curveLength, log2 } from '../kernels';
import { ONE } from './logs';
import { PART, partLength } from './part';
import { appendValue } from './record';

/** Appends the number of samples for each maximum or minimum. */
export function oscillation(): void {
  appendValue((partLength * ONE) / max(countTurns(PART, partLength), 1));
}

/** Appends Higuchi's dimension: a weighted sum of log lengths. It is 0 if any length is. */
export function higuchi(weights: usize, maxLag: i32, offset: i32): void {
  let sum: i64 = 0;
  for (let lag = 1; lag <= maxLag; lag++, weights += 4) {
    const length = curveLength(PART, partLength, lag);
    if (length == 0) {
      appendValue(0);
      return;
    }
    sum += i64(log2(length)) * load<i32>(weights);
  }
  appendValue(i32(sum >> 24) + offset);
}
