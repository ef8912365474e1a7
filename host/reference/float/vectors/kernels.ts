// The inner loops of the float reference, on two doubles at a time. Addresses and lengths are in
// bytes. No step is fused, so all machines give the same bits.

import {
  advance,
  assembled,
  constant,
  get,
  inSteps,
  plus,
  repeat,
  set,
} from '../../../runtime/wat.ts';

type Convolve = (out: number, bytes: number, newest: number, taps: number, tapsEnd: number) => void;
type SumAbout = (at: number, bytes: number, centre: number) => number;

export interface Kernels {
  convolve1: Convolve;
  convolve2: Convolve;
  sum(at: number, bytes: number): number;
  /** Of the squared deviations of the samples, of their differences, and of those differences'. */
  sumDeviations: SumAbout;
  sumSlopeDeviations: SumAbout;
  sumBendDeviations: SumAbout;
  /** Of p log2 p, where p is a sample over the total. */
  sumInformation(at: number, bytes: number, total: number): number;
  /** The same, where p is a sample's square over the total. */
  sumSquaresInformation(at: number, bytes: number, total: number): number;
  /** One pass of Stockham's FFT on complex samples. `bytes` is of half of them. */
  butterflies(out: number, at: number, bytes: number, stride: number, turns: number): void;
}

/** Several sums hide the time that each addition takes. More would not stay in registers. */
const SUMS = 6;
const PASS_BYTES = 16 * SUMS;

/** A kernel may read so far past its input, and a convolution may write so far past its output. */
export const OVERRUN_BYTES = 4 * PASS_BYTES;

/** Constants lie at the start of the memory: V8 would build each anew in every turn of a loop. */
export const CONSTANTS_BYTES = 512;
const constants: bigint[] = [];

function bothBits(bits: bigint): string {
  if (!constants.includes(bits)) constants.push(bits);
  return `(v128.load64_splat ${constant(8 * constants.indexOf(bits))})`;
}

const both = (value: number): string =>
  bothBits(new BigUint64Array(Float64Array.of(value).buffer)[0]);

function constantsSegment(): string {
  const bytes = Buffer.from(BigUint64Array.from(constants).buffer);
  return `(data ${constant(0)} "${bytes.toString('hex').replace(/../g, '\\$&')}")`;
}

const [add, sub, mul, div] = ['add', 'sub', 'mul', 'div'].map(
  (operation) => (left: string, right: string) => `(f64x2.${operation} ${left} ${right})`,
);
const pairAt = (local: string, sample: number): string =>
  `(v128.load offset=${8 * sample} ${get(local)})`;
const addTo = (sum: number, term: string): string => set(`sum${sum}`, add(get(`sum${sum}`), term));
const SUM_LOCALS = repeat(SUMS, (sum) => `(local $sum${sum} v128)`);

/** Works through the outputs, `sums` pairs at a time. `products` adds all taps to those sums. */
function convolution(step: 1 | 2, sums: number, products: string): string {
  const pass = `
    ${repeat(sums, (sum) => set(`sum${sum}`, '(v128.const i64x2 0 0)'))}
    ${products}
    ${repeat(sums, (sum) => `(v128.store offset=${16 * sum} ${get('out')} ${get(`sum${sum}`)})`)}
    ${advance('newest', constant(step * 16 * sums))}`;
  return `(func (export "convolve${step}")
    (param $out i32) (param $bytes i32) (param $newest i32) (param $taps i32) (param $tapsEnd i32)
    (local $end i32) (local $at i32) (local $tap i32) (local $left i32) (local $weight v128)
    ${SUM_LOCALS} ${repeat(SUMS, (index) => `(local $x${index} v128)`)}
    ${set('end', plus(plus(get('out'), get('bytes')), constant(16 * sums - 1)))}
    ${inSteps('out', 16 * sums, 'end', pass)})`;
}

/** The taps from `first` on, two apart, meet the same pairs of inputs. So each loads only one more. */
function everyOtherTap(first: 0 | 1): string {
  const input = (index: number): string => `x${(index + SUMS) % SUMS}`;
  const load = (index: number): string => set(input(index), pairAt('at', 2 * (SUMS + index)));
  const tap = (turn: number): string => `
    (br_if $done (i32.le_s ${get('left')} ${constant(16 * turn)}))
    ${load(-turn)}
    ${set('weight', `(v128.load64_splat offset=${16 * turn} ${get('tap')})`)}
    ${repeat(SUMS, (sum) => addTo(sum, mul(get('weight'), get(input(sum - turn)))))}`;
  return `
    ${set('at', plus(get('newest'), constant(-8 * first - PASS_BYTES)))}
    ${set('tap', plus(get('taps'), constant(8 * first)))}
    ${set('left', `(i32.sub ${get('tapsEnd')} ${get('tap')})`)}
    ${repeat(SUMS - 1, (index) => load(index + 1))}
    (block $done (loop $next
      ${repeat(SUMS, tap)}
      ${advance('at', constant(-PASS_BYTES))}
      ${advance('tap', constant(PASS_BYTES))}
      ${advance('left', constant(-PASS_BYTES))}
      (br $next)))`;
}

/** Keeps every second output. V8 does all of a turn's loads first, which leaves room for few sums. */
function decimation(): string {
  const sums = SUMS / 2;
  const firstOfEach = 'i8x16.shuffle 0 1 2 3 4 5 6 7 16 17 18 19 20 21 22 23';
  const inputs = (sum: number): string =>
    `(${firstOfEach} ${pairAt('at', 4 * sum)} ${pairAt('at', 4 * sum + 2)})`;
  const tap = `
    ${set('weight', `(v128.load64_splat ${get('tap')})`)}
    ${repeat(sums, (sum) => addTo(sum, mul(get('weight'), inputs(sum))))}
    ${advance('at', constant(-8))}`;
  const start = `${set('at', get('newest'))} ${set('tap', get('taps'))}`;
  return convolution(2, sums, `${start} ${inSteps('tap', 8, 'tapsEnd', tap)}`);
}

/** Each of the `turns` is two vectors: (cos, cos) and (sin, -sin). */
function butterflies(): string {
  const swapped = `(i8x16.shuffle 8 9 10 11 12 13 14 15 0 1 2 3 4 5 6 7 ${get('gap')} ${get('gap')})`;
  const butterfly = `
    ${set('group', `(i32.and ${get('i')} (i32.sub ${constant(0)} ${get('stride')}))`)}
    ${set('a', `(v128.load ${plus(get('at'), get('i'))})`)}
    ${set('b', `(v128.load ${plus(get('later'), get('i'))})`)}
    ${set('turn', plus(get('turns'), plus(get('group'), get('group'))))}
    ${set('to', plus(get('out'), plus(get('i'), get('group'))))}
    ${set('gap', sub(get('a'), get('b')))}
    (v128.store ${get('to')} ${add(get('a'), get('b'))})
    (v128.store ${plus(get('to'), get('stride'))}
      ${add(mul(get('gap'), pairAt('turn', 0)), mul(swapped, pairAt('turn', 2)))})`;
  return `(func (export "butterflies")
    (param $out i32) (param $at i32) (param $bytes i32) (param $stride i32) (param $turns i32)
    (local $i i32) (local $later i32) (local $group i32) (local $turn i32) (local $to i32)
    (local $a v128) (local $b v128) (local $gap v128)
    ${set('later', plus(get('at'), get('bytes')))}
    ${inSteps('i', 16, 'bytes', butterfly)})`;
}

/** Sums a term of each sample, which may use the function's third operand as `given`. */
function summing(name: string, sums: number, termAt: (sample: number) => string): string {
  const pass = repeat(sums, (sum) => addTo(sum, termAt(2 * sum)));
  const firstOnly = `(f64x2.replace_lane 1 ${termAt(0)} (f64.const 0))`;
  return `(func (export "${name}") (param $at i32) (param $bytes i32) (param $operand f64) (result f64)
    (local $end i32) (local $x v128) (local $given v128)
    (local $exponent v128) (local $s v128) (local $square v128) (local $fourth v128) ${SUM_LOCALS}
    ${set('end', plus(get('at'), get('bytes')))}
    ${set('given', `(f64x2.splat ${get('operand')})`)}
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
  // Two chains, of the even and the odd terms, take half as long as one.
  const [even, odd] = [0, 1].map((parity) =>
    Array.from({ length: SERIES_TERMS / 2 }, (_, n) =>
      both(2 / (4 * n + 2 * parity + 1) / Math.LN2),
    ).reduceRight((rest, coefficient) => add(coefficient, mul(get('fourth'), rest))),
  );
  const series = add(even, mul(get('square'), odd));
  return `(block (result v128)
    ${set('exponent', `(i64x2.shr_u ${raised} ${constant(52)})`)}
    ${set('s', `(i64x2.sub ${get('x')} ${scale})`)}
    ${set('s', div(sub(get('s'), both(1)), add(get('s'), both(1))))}
    ${set('square', mul(get('s'), get('s')))}
    ${set('fourth', mul(get('square'), get('square')))}
    ${add(exponent, mul(get('s'), series))})`;
}

const asX = (value: string): string => `(local.tee $x ${value})`;
const deviation = (value: string): string => mul(asX(sub(value, get('given'))), get('x'));
const information = (power: string): string => mul(asX(div(power, get('given'))), log2OfX());
const samples = (at: number): string => pairAt('at', at);
const slopes = (at: number): string => sub(samples(at + 1), samples(at));
const bends = (at: number): string => sub(slopes(at + 1), slopes(at));

export const kernelsOn = assembled<Kernels>(() =>
  [
    convolution(1, SUMS, everyOtherTap(0) + everyOtherTap(1)),
    decimation(),
    summing('sum', 4, samples),
    summing('sumDeviations', 4, (at) => deviation(samples(at))),
    summing('sumSlopeDeviations', 4, (at) => deviation(slopes(at))),
    summing('sumBendDeviations', 2, (at) => deviation(bends(at))),
    summing('sumInformation', 1, (at) => information(samples(at))),
    summing('sumSquaresInformation', 1, (at) => information(mul(asX(samples(at)), get('x')))),
    butterflies(),
    constantsSegment(),
  ].join('\n'),
);
