import { countTurns, curveLength, log2 } from '../kernels';
import { ONE } from './logs';
import { PART, partLength } from './part';
import { appendValue } from './record';

/** Appends the mean number of samples between one extremum and the next. */
export function oscillation(): void {
  appendValue((partLength * ONE) / max(countTurns(PART, partLength), 1));
}

/** Appends Higuchi's fractal dimension, a weighted sum of log lengths, or 0 if a length is 0. */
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
