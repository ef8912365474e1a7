// Integer arithmetic stated plainly: divide and round, never shift or wrap. Doubles are exact
// below 2^53, and whatever can pass that is a bigint. A module that overflows will thus differ.

export const ONE = 2 ** 16;

/** Block floating point: each unit of a sample is worth 2^exponent µV. */
export interface Scaled {
  samples: Int32Array;
  exponent: number;
}

export function clamp(value: number, low: number, high: number): number {
  return Math.min(Math.max(value, low), high);
}

const POWERS_OF_TWO = Array.from({ length: 64 }, (_, exponent) => 2 ** exponent);

export function saturate(value: number, bits: number): number {
  return clamp(value, -POWERS_OF_TWO[bits - 1], POWERS_OF_TWO[bits - 1] - 1);
}

export function divideFloor(value: number, bits: number): number {
  return Math.floor(value / POWERS_OF_TWO[bits]);
}

/** Halves round up. */
export function divideRound(value: number, bits: number): number {
  return Math.floor(value / POWERS_OF_TWO[bits] + 0.5);
}

/** Horner's rule with a Q16 argument, rounding down at each step. Lowest power first. */
export function polynomial(coefficients: readonly number[], argument: number): number {
  let sum = 0;
  for (let power = coefficients.length - 1; power >= 0; power--) {
    sum = Math.floor((sum * argument) / ONE) + coefficients[power];
  }
  return sum;
}

/** Rescales so that the largest sample just fits 16 bits. */
export function narrow({ samples, exponent }: Scaled): Scaled {
  let peak = 0;
  for (const sample of samples) peak = Math.max(peak, sample < 0 ? -sample - 1 : sample);
  const excess = 32 - Math.clz32(peak) - 15;
  const scale = 2 ** -excess;
  const narrowed = new Int32Array(samples.length);
  for (let i = 0; i < samples.length; i++)
    narrowed[i] = saturate(Math.floor(samples[i] * scale + 0.5), 16);
  return { samples: narrowed, exponent: exponent + excess };
}

/** An exact sum of whole numbers up to 2^52. For speed it spills into a bigint only when needed. */
export class ExactSum {
  private settled = 0n;
  private pending = 0;

  add(term: number): void {
    this.pending += term;
    if (Math.abs(this.pending) < 2 ** 52) return;
    this.settled += BigInt(this.pending);
    this.pending = 0;
  }

  get total(): bigint {
    return this.settled + BigInt(this.pending);
  }
}

export function sumOfSquares(samples: Int32Array): bigint {
  const sum = new ExactSum();
  for (let i = 0; i < samples.length; i++) sum.add(samples[i] * samples[i]);
  return sum.total;
}
