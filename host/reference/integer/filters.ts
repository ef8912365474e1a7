// IIR and FIR filters, and the discrete wavelet transform, in fixed point.

import { narrow, saturate, type Scaled } from './arithmetic.ts';

const RECURSIVE_EXTRA_BITS = 12;

/** One Q29 section with zero initial state. Each rounding error is fed into the next sum. */
export function biquad(input: Int32Array, section: Int32Array): Int32Array {
  const [b0, b1, b2, minusA1, minusA2] = Array.from(section, BigInt);
  const output = new Int32Array(input.length);
  let [x1, x2, y1, y2, remainder] = [0n, 0n, 0n, 0n, 0n];
  for (let i = 0; i < input.length; i++) {
    const x = BigInt(input[i]);
    const sum = remainder + b0 * x + b1 * x1 + b2 * x2 + minusA1 * y1 + minusA2 * y2;
    const quotient = sum >> 29n;
    remainder = sum - (quotient << 29n);
    output[i] = saturate(Number(quotient), 32);
    x2 = x1;
    x1 = x;
    y2 = y1;
    y1 = BigInt(output[i]);
  }
  return output;
}

/**
 * Runs the sections with zero initial state, and drops the first `lead` samples while they settle.
 */
export function cascade({ samples, exponent }: Scaled, sections: Int32Array, lead: number): Scaled {
  let signal: Int32Array = samples.map((sample) => sample * 2 ** RECURSIVE_EXTRA_BITS);
  for (let at = 0; at < sections.length; at += 5)
    signal = biquad(signal, sections.subarray(at, at + 5));
  return narrow({ samples: signal.subarray(lead), exponent: exponent - RECURSIVE_EXTRA_BITS });
}

/** Slides the taps along the input, `stride` samples at a time, for as long as they fit. */
export function correlate(input: Int32Array, taps: Int16Array, stride: number): Int32Array {
  const output = new Int32Array(Math.floor((input.length - taps.length) / stride) + 1);
  for (let i = 0; i < output.length; i++) {
    let sum = 0;
    for (let k = 0; k < taps.length; k++) sum += input[i * stride + k] * taps[k];
    output[i] = saturate(sum, 32);
  }
  return output;
}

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
