// Arithmetic on two doubles at a time, in WebAssembly's text format.

import { constant, get, repeat, set } from '../../../../support/wat.ts';

/** Independent accumulators hide the latency of addition. More would not fit in registers. */
export const SUMS = 6;
export const PASS_BYTES = 16 * SUMS;

/** Constants are loaded from the start of memory: V8 would rebuild a literal in every iteration. */
export const CONSTANTS_BYTES = 512;
const constants: bigint[] = [];

export function bothBits(bits: bigint): string {
  if (!constants.includes(bits)) constants.push(bits);
  return `(v128.load64_splat ${constant(8 * constants.indexOf(bits))})`;
}

export const both = (value: number): string =>
  bothBits(new BigUint64Array(Float64Array.of(value).buffer)[0]);

export function constantsSegment(): string {
  const bytes = Buffer.from(BigUint64Array.from(constants).buffer);
  return `(data ${constant(0)} "${bytes.toString('hex').replace(/../g, '\\$&')}")`;
}

export const [add, sub, mul, div] = ['add', 'sub', 'mul', 'div'].map(
  (operation) => (left: string, right: string) => `(f64x2.${operation} ${left} ${right})`,
);
export const pairAt = (local: string, sample: number): string =>
  `(v128.load offset=${8 * sample} ${get(local)})`;
export const squared = (value: string): string => mul(`(local.tee $x ${value})`, get('x'));
export const addTo = (sum: number, term: string): string =>
  set(`sum${sum}`, add(get(`sum${sum}`), term));
export const SUM_LOCALS = repeat(SUMS, (sum) => `(local $sum${sum} v128)`);

export const shuffled = (first: number, second: number, left: string, right: string): string =>
  `(i8x16.shuffle ${repeat(16, (byte) => String(8 * (byte < 8 ? first : second) + (byte % 8)))}
    ${left} ${right})`;
