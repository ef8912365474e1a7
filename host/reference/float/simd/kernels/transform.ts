import { advance, constant, get, inSteps, plus, set } from '../../../../support/wat.ts';
import { add, both, mul, pairAt, shuffled, squared, sub } from './pairs.ts';

/** `difference` times the complex number c + is, which `twiddle` holds as (c, c) and (-s, s). */
const ROTATED_DIFFERENCE = add(
  mul(get('difference'), pairAt('twiddle', 0)),
  mul(shuffled(1, 0, get('difference'), get('difference')), pairAt('twiddle', 2)),
);

function butterflies(): string {
  const butterfly = `
    ${set('group', `(i32.and ${get('i')} (i32.sub ${constant(0)} ${get('stride')}))`)}
    ${set('a', `(v128.load ${plus(get('at'), get('i'))})`)}
    ${set('b', `(v128.load ${plus(get('later'), get('i'))})`)}
    ${set('twiddle', plus(get('twiddles'), plus(get('group'), get('group'))))}
    ${set('to', plus(get('out'), plus(get('i'), get('group'))))}
    ${set('difference', sub(get('a'), get('b')))}
    (v128.store ${get('to')} ${add(get('a'), get('b'))})
    (v128.store ${plus(get('to'), get('stride'))} ${ROTATED_DIFFERENCE})`;
  return `(func (export "butterflies")
    (param $out i32) (param $at i32) (param $bytes i32) (param $stride i32) (param $twiddles i32)
    (local $i i32) (local $later i32) (local $group i32) (local $twiddle i32) (local $to i32)
    (local $a v128) (local $b v128) (local $difference v128)
    ${set('later', plus(get('at'), get('bytes')))}
    ${inSteps('i', 16, 'bytes', butterfly)})`;
}

/** Computes bins k and N/2 - k together, since both need the same two complex bins. */
function separation(): string {
  const mirror = `(i32.and (i32.sub ${constant(0)} ${get('i')}) ${plus(get('bytes'), constant(-1))})`;
  const lanes = (lane: number): string => shuffled(lane, lane + 2, get('a'), get('b'));
  const bins = `
    ${set('a', `(v128.load ${plus(get('at'), get('i'))})`)}
    ${set('b', `(v128.load ${plus(get('at'), mirror)})`)}
    ${set('b', shuffled(0, 3, get('b'), `(f64x2.neg ${get('b')})`))}
    ${set('even', add(get('a'), get('b')))}
    ${set('difference', sub(get('a'), get('b')))}
    ${set('difference', ROTATED_DIFFERENCE)}
    ${set('a', squared(add(get('even'), get('difference'))))}
    ${set('b', squared(sub(get('even'), get('difference'))))}
    ${set('x', mul(add(lanes(0), lanes(1)), both(1 / 4)))}
    (v128.store64_lane 0 ${get('out')} ${get('x')})
    (v128.store64_lane 1 ${get('last')} ${get('x')})
    ${advance('out', constant(8))} ${advance('last', constant(-8))} ${advance('twiddle', constant(32))}`;
  return `(func (export "separate") (param $out i32) (param $at i32) (param $bytes i32) (param $twiddle i32)
    (local $i i32) (local $end i32) (local $last i32)
    (local $a v128) (local $b v128) (local $even v128) (local $difference v128) (local $x v128)
    ${set('end', `(i32.shr_u ${get('bytes')} ${constant(1)})`)}
    ${set('last', plus(get('out'), get('end')))}
    ${advance('end', constant(16))}
    ${inSteps('i', 16, 'end', bins)})`;
}

export const transformKernels = (): string[] => [butterflies(), separation()];
