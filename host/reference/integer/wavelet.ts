// The discrete wavelet transform in fixed point.

import { narrow, type Scaled } from './arithmetic.ts';
import { correlate } from './filters.ts';

/** Mirrors both ends, filters, and keeps every second sample. */
function halve({ samples, exponent }: Scaled, taps: Int16Array): Scaled {
  const extended = Int32Array.from([
    ...samples.slice(0, taps.length - 2).reverse(),
    ...samples,
    ...samples.slice(1 - taps.length).reverse(),
  ]);
  return narrow({ samples: correlate(extended, taps, 2), exponent: exponent - 15 });
}

export function* waveletDetails(
  window: Scaled,
  lowPass: Int16Array,
  highPass: Int16Array,
): Generator<Scaled> {
  for (let approximation = window; ; approximation = halve(approximation, lowPass)) {
    yield halve(approximation, highPass);
  }
}
