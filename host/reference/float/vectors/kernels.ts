// The inner loops of the float reference, on two doubles at a time. Addresses are in bytes, and a
// loop takes whole passes of PASS_SAMPLES. No step is fused, so all machines give the same bits.

import { advance, assembled, constant, get, inSteps, repeat, set } from '../../../runtime/wat.ts';

type Convolve = (out: number, end: number, newest: number, taps: number, tapsEnd: number) => void;

export interface Kernels {
  convolve1: Convolve;
  convolve2: Convolve;
  /** Each sample becomes the step from it to the next. */
  differentiate(at: number, end: number): void;
  sum(at: number, end: number): number;
  sumSquaredDeviations(at: number, end: number, centre: number): number;
  /** Of p log2 p, where p is a sample over the total. */
  sumInformation(at: number, end: number, total: number): number;
}

/** Eight sums at once hide the time that each addition takes. */
const SUMS = 8;
export const PASS_SAMPLES = 2 * SUMS;
const PASS_BYTES = 16 * SUMS;

const [add, sub, mul, div] = ['add', 'sub', 'mul', 'div'].map(
  (operation) => (left: string, right: string) => `(f64x2.${operation} ${left} ${right})`,
);
const both = (value: number): string => `(v128.const f64x2 ${value} ${value})`;
const bothBits = (bits: bigint): string => `(v128.const i64x2 ${bits} ${bits})`;
const pairAt = (local: string, sample: number): string =>
  `(v128.load offset=${8 * sample} ${get(local)})`;
const addTo = (sum: number, term: string): string => set(`sum${sum}`, add(get(`sum${sum}`), term));
const SUM_LOCALS = repeat(SUMS, (sum) => `(local $sum${sum} v128)`);

/** Keeps every output, or every second. Each sums its products in the order of the taps. */
function convolve(step: 1 | 2): string {
  const firstOfEach = 'i8x16.shuffle 0 1 2 3 4 5 6 7 16 17 18 19 20 21 22 23';
  const inputs = (sum: number): string =>
    step === 1
      ? pairAt('at', 2 * sum)
      : `(${firstOfEach} ${pairAt('at', 4 * sum)} ${pairAt('at', 4 * sum + 2)})`;
  const products = `
    ${set('weight', `(v128.load64_splat ${get('tap')})`)}
    ${repeat(SUMS, (sum) => addTo(sum, mul(get('weight'), inputs(sum))))}
    ${advance('at', constant(-8))}`;
  const pass = `
    ${repeat(SUMS, (sum) => set(`sum${sum}`, both(0)))}
    ${set('at', get('newest'))}
    ${set('tap', get('taps'))}
    ${inSteps('tap', 8, 'tapsEnd', products)}
    ${repeat(SUMS, (sum) => `(v128.store offset=${16 * sum} ${get('out')} ${get(`sum${sum}`)})`)}
    ${advance('newest', constant(step * PASS_BYTES))}`;
  return `(func (export "convolve${step}")
    (param $out i32) (param $end i32) (param $newest i32) (param $taps i32) (param $tapsEnd i32)
    (local $at i32) (local $tap i32) (local $weight v128) ${SUM_LOCALS}
    ${inSteps('out', PASS_BYTES, 'end', pass)})`;
}

function differentiate(): string {
  const step = `(v128.store ${get('at')} ${sub(pairAt('at', 1), pairAt('at', 0))})`;
  return `(func (export "differentiate") (param $at i32) (param $end i32)
    ${inSteps('at', 16, 'end', step)})`;
}

/** Sums a term of each pair `x`, which may use the function's third operand as `given`. */
function summing(name: string, term: string, sums = SUMS): string {
  const pass = repeat(sums, (sum) => `${set('x', pairAt('at', 2 * sum))} ${addTo(sum, term)}`);
  return `(func (export "${name}") (param $at i32) (param $end i32) (param $operand f64) (result f64)
    (local $x v128) (local $given v128) (local $exponent v128) (local $s v128) (local $square v128)
    ${SUM_LOCALS}
    ${set('given', `(f64x2.splat ${get('operand')})`)}
    ${inSteps('at', 16 * sums, 'end', pass)}
    ${repeat(sums - 1, (sum) => addTo(0, get(`sum${sum + 1}`)))}
    (f64.add (f64x2.extract_lane 0 ${get('sum0')}) (f64x2.extract_lane 1 ${get('sum0')})))`;
}

const ONE_BITS = 0x3ff0000000000000n;
const ROOT_HALF_BITS = 0x3fe6a09e667f3bcdn;
const TWO_TO_52_BITS = 0x4330000000000000n;
/** The next term is below the last bit of a double. */
const SERIES_TERMS = 10;

/**
 * With x = 2^exponent m, m within a factor of √2 of 1, and s = (m - 1) / (m + 1),
 * ln m = 2 (s + s³/3 + s⁵/5 + …). The result for 0 is finite, so 0 log 0 is 0.
 */
function log2OfX(): string {
  const raised = `(i64x2.add ${get('x')} ${bothBits(ONE_BITS - ROOT_HALF_BITS)})`;
  const scale = `(i64x2.sub (i64x2.shl ${get('exponent')} ${constant(52)}) ${bothBits(ONE_BITS)})`;
  const exponent = sub(
    `(v128.or ${get('exponent')} ${bothBits(TWO_TO_52_BITS)})`,
    both(2 ** 52 + 1023),
  );
  const series = Array.from({ length: SERIES_TERMS }, (_, n) =>
    both(2 / (2 * n + 1) / Math.LN2),
  ).reduceRight((rest, coefficient) => add(coefficient, mul(get('square'), rest)));
  return `(block (result v128)
    ${set('exponent', `(i64x2.shr_u ${raised} ${constant(52)})`)}
    ${set('s', `(i64x2.sub ${get('x')} ${scale})`)}
    ${set('s', div(sub(get('s'), both(1)), add(get('s'), both(1))))}
    ${set('square', mul(get('s'), get('s')))}
    ${add(exponent, mul(get('s'), series))})`;
}

const becoming = (value: string): string => `(local.tee $x ${value})`;

export const kernelsOn = assembled<Kernels>(() =>
  [
    convolve(1),
    convolve(2),
    differentiate(),
    summing('sum', get('x')),
    summing('sumSquaredDeviations', mul(becoming(sub(get('x'), get('given'))), get('x'))),
    summing('sumInformation', mul(becoming(div(get('x'), get('given'))), log2OfX()), 2),
  ].join('\n'),
);
