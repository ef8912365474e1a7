// A WebAssembly kernel that finds the best threshold of one input from a histogram of its bytes.
// Growing a tree spends nearly all of its time here, and JavaScript is several times slower.

import {
  advance,
  assembled,
  constant,
  get,
  inSteps,
  plus,
  repeat,
  set,
  times,
} from '../../../support/wat.ts';

const LEVELS = 256;
/** A slot is one running total: there is one for a rating, and one for each class. */
const MAX_SLOTS = 256;

/**
 * Addresses in the kernel's memory. Totals and weights are doubles. Bins are empty between calls.
 */
export const LAYOUT = {
  /** A flag for each bin in use, so that small nodes, which are the most, skip the empty bins. */
  occupied: 0,
  threshold: LEVELS,
  binWeights: 2 * LEVELS,
  nodeTotals: 10 * LEVELS,
  leftTotals: 10 * LEVELS + 8 * MAX_SLOTS,
  binTotals: 10 * LEVELS + 16 * MAX_SLOTS,
};

/** One row of a node: its index and 8 times its slot (32 bits each), then its weight and amount. */
export const RECORD_BYTES = 24;

export function fixedBytes(slotCount: number): number {
  return LAYOUT.binTotals + 8 * LEVELS * slotCount;
}

/**
 * The largest Σ left² / leftWeight + Σ right² / rightWeight, or -Infinity where no split is allowed.
 * The lowest threshold that gives it is left in memory.
 */
export type SplitKernel = (
  column: number,
  records: number,
  recordsEnd: number,
  slotBytes: number,
  weight: number,
  minLeaf: number,
) => number;

const [add, sub, mul, div] = ['add', 'sub', 'mul', 'div'].map(
  (operation) => (left: string, right: string) => `(f64.${operation} ${left} ${right})`,
);
const ZERO = '(f64.const 0)';
const load = (offset: number, at: string): string => `(f64.load offset=${offset} ${at})`;
const store = (offset: number, at: string, value: string): string =>
  `(f64.store offset=${offset} ${at} ${value})`;
const addAt = (offset: number, at: string, value: string): string =>
  store(offset, at, add(load(offset, at), value));
const eachSlot = (body: string): string => `${set('slot', constant(0))}
  (loop $slots ${body} ${advance('slot', constant(8))}
    (br_if $slots (i32.lt_u ${get('slot')} ${get('slotBytes')})))`;

const WEIGHT_CELL = times(get('bin'), constant(8));
const totalCell = (slot: string): string => plus(times(get('bin'), get('slotBytes')), slot);

const FILL_BIN = `
  ${set('bin', `(i32.load8_u ${plus(get('column'), `(i32.load ${get('record')})`)})`)}
  ${set('slot', `(i32.load offset=4 ${get('record')})`)}
  (i32.store8 offset=${LAYOUT.occupied} ${get('bin')} ${constant(255)})
  ${addAt(LAYOUT.binWeights, WEIGHT_CELL, load(8, get('record')))}
  ${addAt(LAYOUT.binTotals, totalCell(get('slot')), load(16, get('record')))}`;

const MOVE_TOTAL_LEFT = `
  ${set('left', load(LAYOUT.leftTotals, get('slot')))}
  ${set('right', sub(load(LAYOUT.nodeTotals, get('slot')), get('left')))}
  ${set('leftSquares', add(get('leftSquares'), mul(get('left'), get('left'))))}
  ${set('rightSquares', add(get('rightSquares'), mul(get('right'), get('right'))))}
  ${store(LAYOUT.leftTotals, get('slot'), add(get('left'), load(LAYOUT.binTotals, totalCell(get('slot')))))}
  ${store(LAYOUT.binTotals, totalCell(get('slot')), ZERO)}`;

/** Tries a threshold midway across the gap before the bin, then moves the bin to the left side. */
const DRAIN_BIN = `
  ${set('leftSquares', ZERO)} ${set('rightSquares', ZERO)}
  ${eachSlot(MOVE_TOTAL_LEFT)}
  ${set('rightWeight', sub(get('weight'), get('leftWeight')))}
  ${set('gain', add(mul(get('leftSquares'), get('rightWeight')), mul(get('rightSquares'), get('leftWeight'))))}
  ${set('gain', div(get('gain'), mul(get('leftWeight'), get('rightWeight'))))}
  ${set('better', `(i32.and (f64.gt ${get('gain')} ${get('best')}) (i32.and (f64.ge ${get('leftWeight')} ${get('minLeaf')}) (f64.ge ${get('rightWeight')} ${get('minLeaf')})))`)}
  (if ${get('better')} (then
    ${set('best', get('gain'))}
    (i32.store8 ${constant(LAYOUT.threshold)} (i32.shr_u ${plus(get('previous'), get('bin'))} ${constant(1)}))))
  ${set('leftWeight', add(get('leftWeight'), load(LAYOUT.binWeights, WEIGHT_CELL)))}
  ${store(LAYOUT.binWeights, WEIGHT_CELL, ZERO)}
  ${set('previous', get('bin'))}`;

/** Runs DRAIN_BIN on the occupied ones of the 64 bins from `first`. */
const DRAIN_BINS = `
  ${repeat(4, (part) => {
    const flags = `offset=${LAYOUT.occupied + 16 * part} ${get('first')}`;
    const bits = `(i64.shl (i64.extend_i32_u (i8x16.bitmask (v128.load ${flags}))) (i64.const ${16 * part}))`;
    return `${set('bits', `(i64.or ${get('bits')} ${bits})`)} (v128.store ${flags} (v128.const i64x2 0 0))`;
  })}
  (block $drained (loop $bins
    (br_if $drained (i64.eqz ${get('bits')}))
    ${set('bin', plus(get('first'), `(i32.wrap_i64 (i64.ctz ${get('bits')}))`))}
    ${DRAIN_BIN}
    ${set('bits', `(i64.and ${get('bits')} (i64.sub ${get('bits')} (i64.const 1)))`)}
    (br $bins)))`;

export const splitKernelOn = assembled<{ search: SplitKernel }>(
  () => `(func (export "search")
    (param $column i32) (param $record i32) (param $recordsEnd i32) (param $slotBytes i32)
    (param $weight f64) (param $minLeaf f64) (result f64)
    (local $bin i32) (local $previous i32) (local $first i32) (local $levels i32) (local $slot i32)
    (local $better i32) (local $bits i64) (local $gain f64) (local $best f64)
    (local $left f64) (local $leftSquares f64) (local $leftWeight f64)
    (local $right f64) (local $rightSquares f64) (local $rightWeight f64)
    ${set('best', '(f64.const -inf)')}
    ${set('levels', constant(LEVELS))}
    ${inSteps('record', RECORD_BYTES, 'recordsEnd', FILL_BIN)}
    ${eachSlot(store(LAYOUT.leftTotals, get('slot'), ZERO))}
    ${inSteps('first', 64, 'levels', DRAIN_BINS)}
    ${get('best')})`,
);
