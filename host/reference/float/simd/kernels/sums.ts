import { constant, get, inSteps, plus, repeat, set } from '../../../../support/wat.ts';
import { add, addTo, both, bothBits, div, mul, pairAt, squared, sub, SUM_LOCALS } from './pairs.ts';

/** Sums a term over the samples. `operands` holds the function's third argument in both lanes. */
function summing(name: string, sums: number, termAt: (sample: number) => string): string {
  const pass = repeat(sums, (sum) => addTo(sum, termAt(2 * sum)));
  const firstOnly = `(f64x2.replace_lane 1 ${termAt(0)} (f64.const 0))`;
  return `(func (export "${name}") (param $at i32) (param $bytes i32) (param $operand f64) (result f64)
    (local $end i32) (local $x v128) (local $operands v128) ${SUM_LOCALS}
    ${set('end', plus(get('at'), get('bytes')))}
    ${set('operands', `(f64x2.splat ${get('operand')})`)}
    ${inSteps('at', 16 * sums, 'end', pass)}
    ${inSteps('at', 8, 'end', addTo(0, firstOnly))}
    ${repeat(sums - 1, (sum) => addTo(0, get(`sum${sum + 1}`)))}
    (f64.add (f64x2.extract_lane 0 ${get('sum0')}) (f64x2.extract_lane 1 ${get('sum0')})))`;
}

const ONE_BITS = 0x3ff0000000000000n;
const ROOT_HALF_BITS = 0x3fe6a09e667f3bcdn;
const TWO_TO_52_BITS = 0x4330000000000000n;
/** The next term is below the last bit of a double. */
const SERIES_TERMS = 10;

/** Writes the share x as 2^exponent m, with m within a factor of √2 of 1, and s = (m - 1) / (m + 1). */
function reduction(power: string): string {
  const raised = `(i64x2.add ${get('x')} ${bothBits(ONE_BITS - ROOT_HALF_BITS)})`;
  const scale = `(i64x2.sub (i64x2.shl ${get('exponent')} ${constant(52)}) ${bothBits(ONE_BITS)})`;
  const shifted = `(v128.or ${get('exponent')} ${bothBits(TWO_TO_52_BITS)})`;
  return `
    ${set('x', div(power, get('operands')))}
    ${set('exponent', `(i64x2.shr_u ${raised} ${constant(52)})`)}
    ${set('s', `(i64x2.sub ${get('x')} ${scale})`)}
    ${set('s', div(sub(get('s'), both(1)), add(get('s'), both(1))))}
    ${set('exponent', sub(shifted, both(2 ** 52 + 1023)))}`;
}

/** Adds x log2 x, by ln m = 2 (s + s³/3 + s⁵/5 + …). That is finite for 0, so 0 log 0 is 0. */
function accumulation(): string {
  // Two chains, of the even and the odd terms, take half as long as one.
  const [even, odd] = [0, 1].map((parity) =>
    Array.from({ length: SERIES_TERMS / 2 }, (_, n) =>
      both(2 / (4 * n + 2 * parity + 1) / Math.LN2),
    ).reduceRight((rest, coefficient) => add(coefficient, mul(get('fourth'), rest))),
  );
  const series = add(even, mul(get('square'), odd));
  return `
    ${set('square', mul(get('s'), get('s')))}
    ${set('fourth', mul(get('square'), get('square')))}
    ${addTo(0, mul(get('x'), add(get('exponent'), mul(get('s'), series))))}`;
}

/**
 * Pipelined: a pair is summed one iteration after its reduction, to hide the divisions' latency.
 */
function information(name: string, powerOf: (samples: string) => string): string {
  const iteration = (samples: string): string => accumulation() + reduction(powerOf(samples));
  return `(func (export "${name}") (param $at i32) (param $bytes i32) (param $total f64) (result f64)
    (local $end i32) (local $x v128) (local $operands v128) (local $sum0 v128)
    (local $exponent v128) (local $s v128) (local $square v128) (local $fourth v128)
    ${set('end', plus(get('at'), get('bytes')))}
    ${set('operands', `(f64x2.splat ${get('total')})`)}
    ${inSteps('at', 16, 'end', iteration(pairAt('at', 0)))}
    ${inSteps('at', 8, 'end', iteration(`(v128.load64_zero ${get('at')})`))}
    ${accumulation()}
    (f64.add (f64x2.extract_lane 0 ${get('sum0')}) (f64x2.extract_lane 1 ${get('sum0')})))`;
}

const deviation = (value: string): string => squared(sub(value, get('operands')));
const samples = (at: number): string => pairAt('at', at);
const slopes = (at: number): string => sub(samples(at + 1), samples(at));
const bends = (at: number): string => sub(slopes(at + 1), slopes(at));

export const sumKernels = (): string[] => [
  summing('sum', 4, samples),
  summing('sumDeviations', 4, (at) => deviation(samples(at))),
  summing('sumSlopeDeviations', 4, (at) => deviation(slopes(at))),
  summing('sumBendDeviations', 2, (at) => deviation(bends(at))),
  information('sumInformation', (power) => power),
  information('sumSquaresInformation', squared),
];
