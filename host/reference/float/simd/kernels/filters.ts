import { advance, constant, get, inSteps, plus, repeat, set } from '../../../../support/wat.ts';
import { addTo, mul, pairAt, PASS_BYTES, SUM_LOCALS, SUMS } from './pairs.ts';

/** In samples: what `split` may write past each of its outputs. */
export const SPLIT_OVERRUN = SUMS;

/** Each `pass` starts with empty sums, stores `outBytes`, and moves on by `PASS_BYTES` of input. */
function filtering(name: string, moreParameters: string, outBytes: number, pass: string): string {
  const step = `
    ${repeat(SUMS, (sum) => set(`sum${sum}`, '(v128.const i64x2 0 0)'))}
    ${pass}
    ${advance('newest', constant(PASS_BYTES))}`;
  return `(func (export "${name}")
    (param $out i32) (param $bytes i32) (param $newest i32) (param $taps i32) (param $tapsEnd i32)
    ${moreParameters}
    (local $end i32) (local $at i32) (local $tap i32) (local $left i32) (local $weight v128)
    ${SUM_LOCALS} ${repeat(SUMS, (index) => `(local $x${index} v128)`)}
    ${set('end', plus(plus(get('out'), get('bytes')), constant(outBytes - 1)))}
    ${inSteps('out', outBytes, 'end', step)})`;
}

/**
 * Applies taps `first`, `first + 2`, ... They share input pairs, so each loads only one new pair.
 */
function everyOtherTap(first: 0 | 1): string {
  const input = (index: number): string => `x${(index + SUMS) % SUMS}`;
  const load = (index: number): string => set(input(index), pairAt('at', 2 * (SUMS + index)));
  const tap = (step: number): string => `
    (br_if $done (i32.le_s ${get('left')} ${constant(16 * step)}))
    ${load(-step)}
    ${set('weight', `(v128.load64_splat offset=${16 * step} ${get('tap')})`)}
    ${repeat(SUMS, (sum) => addTo(sum, mul(get('weight'), get(input(sum - step)))))}`;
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

function convolution(): string {
  const stores = repeat(
    SUMS,
    (sum) => `(v128.store offset=${16 * sum} ${get('out')} ${get(`sum${sum}`)})`,
  );
  return filtering('convolve', '', PASS_BYTES, everyOtherTap(0) + everyOtherTap(1) + stores);
}

/** Each lane of a sum belongs to one of the two filters, so an input is loaded once for both. */
function splitting(): string {
  const input = (sum: number): string => `(v128.load64_splat offset=${16 * sum} ${get('at')})`;
  const tap = `
    ${set('weight', pairAt('tap', 0))}
    ${repeat(SUMS, (sum) => addTo(sum, mul(get('weight'), input(sum))))}
    ${advance('at', constant(-8))}`;
  const store = (lane: number, to: string): string =>
    repeat(
      SUMS,
      (sum) => `(v128.store64_lane offset=${8 * sum} ${lane} ${to} ${get(`sum${sum}`)})`,
    );
  const pass = `
    ${set('at', get('newest'))} ${set('tap', get('taps'))}
    ${inSteps('tap', 16, 'tapsEnd', tap)}
    ${store(0, get('out'))} ${store(1, plus(get('out'), get('gap')))}`;
  return filtering('split', '(param $gap i32)', PASS_BYTES / 2, pass);
}

export const filterKernels = (): string[] => [convolution(), splitting()];
