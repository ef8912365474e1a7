// The mean of the natural cubic splines through a signal's maxima and through its minima.

import { mulQ15Floor, mulQ16Floor, saturate, saturateTo32 } from './arithmetic';

// Byte offsets in a knot: a u16 position, a u16 weight of the next knot's slope, value and slope.
const COUPLING = 2;
const VALUE = 4;
const SLOPE = 8;
const KNOT = 12;
const SLOPE_BITS = 5;
const Q15_ONE = 32768;

function setKnot(knot: usize, position: i32, value: i32): void {
  store<u16>(knot, position);
  store<i32>(knot, saturate(value, 21), VALUE);
}

function widthAfter(knot: usize): i32 {
  return i32(load<u16>(knot, KNOT)) - i32(load<u16>(knot));
}

function riseAfter(knot: usize): i32 {
  return load<i32>(knot, KNOT + VALUE) - load<i32>(knot, VALUE);
}

function inversePivot(taken: i32): i32 {
  return (1 << 30) / (2 * Q15_ONE - taken);
}

/** The Thomas algorithm's forward sweep over the slope equations. Returns the last knot's slope. */
function eliminate(first: usize, last: usize): i32 {
  let width = widthAfter(first);
  let chord = (riseAfter(first) << SLOPE_BITS) / width;
  let coupling = Q15_ONE / 2;
  let slope = chord + (chord >> 1);
  for (let knot = first; ;) {
    store<u16>(knot, coupling, COUPLING);
    store<i32>(knot, slope, SLOPE);
    knot += KNOT;
    if (knot == last) break;
    const nextWidth = widthAfter(knot);
    const nextChord = (riseAfter(knot) << SLOPE_BITS) / nextWidth;
    const weight = (nextWidth << 15) / (width + nextWidth);
    const inverse = inversePivot((weight * coupling) >> 15);
    const pull = mulQ15Floor(3 * (chord - nextChord) - slope, weight);
    slope = mulQ15Floor(3 * nextChord + pull, inverse);
    coupling = ((Q15_ONE - weight) * inverse) >> 15;
    width = nextWidth;
    chord = nextChord;
  }
  return mulQ15Floor(3 * chord - slope, inversePivot(coupling));
}

/** Writes the spline to `out`, or averages it with what is there. */
function draw(out: usize, first: usize, last: usize, average: bool): void {
  let rightSlope = eliminate(first, last);
  const endAt = out + i32(load<u16>(last)) * 4;
  const endValue = load<i32>(last, VALUE);
  store<i32>(endAt, average ? (load<i32>(endAt) + endValue) >> 1 : endValue);
  for (let left = last; left != first;) {
    left -= KNOT;
    const width = widthAfter(left);
    const rise = riseAfter(left);
    const leftSlope = load<i32>(left, SLOPE) - mulQ15Floor(rightSlope, load<u16>(left, COUPLING));
    const leaving = saturateTo32(i64(leftSlope) * width) >> SLOPE_BITS;
    const arriving = saturateTo32(i64(rightSlope) * width) >> SLOPE_BITS;
    const c3 = leaving + arriving - 2 * rise;
    const c2 = (arriving - leaving) >> 1;
    const c1 = rise - (c3 >> 2);
    const c0 = load<i32>(left, VALUE) + (rise >> 1) - (c2 >> 2);
    const step = i32(u32.MAX_VALUE / u32(width));
    let at = out + i32(load<u16>(left)) * 4;
    for (let i = 0, position = i32.MIN_VALUE; i < width; i++, position += step, at += 4) {
      const u = position >> 16;
      const y = mulQ16Floor(mulQ16Floor(mulQ16Floor(c3, u) + c2, u) + c1, u) + c0;
      store<i32>(at, average ? (load<i32>(at) + y) >> 1 : y);
    }
    rightSlope = leftSlope;
  }
}

/** To save memory, both envelopes use the same knots in turn. Minima are first listed as u16. */
export function meanEnvelope(out: usize, source: usize, count: i32, knots: usize): i32 {
  const minima = knots + (count / 2 + 2) * KNOT;
  let minimaEnd = minima;
  let last = knots + KNOT;
  const start = load<i32>(source);
  let here = start;
  let direction = 0;
  for (let i = 1; i < count; i++) {
    const next = load<i32>(source + i * 4);
    if (next < here) {
      if (direction > 0) {
        setKnot(last, i - 1, here);
        last += KNOT;
      }
      direction = -1;
    } else if (next > here) {
      if (direction < 0) {
        store<u16>(minimaEnd, i - 1);
        minimaEnd += 2;
      }
      direction = 1;
    }
    here = next;
  }
  if (last < knots + 3 * KNOT || minimaEnd < minima + 4) return 0;
  // Each end takes the value of the nearest extremum, or the signal's own if that is further out.
  setKnot(knots, 0, max(start, load<i32>(knots + KNOT, VALUE)));
  setKnot(last, count - 1, max(here, load<i32>(last - KNOT, VALUE)));
  draw(out, knots, last, false);

  last = knots + KNOT;
  for (let minimum = minima; minimum < minimaEnd; minimum += 2, last += KNOT) {
    const position = i32(load<u16>(minimum));
    setKnot(last, position, load<i32>(source + position * 4));
  }
  setKnot(knots, 0, min(start, load<i32>(knots + KNOT, VALUE)));
  setKnot(last, count - 1, min(here, load<i32>(last - KNOT, VALUE)));
  draw(out, knots, last, true);
  return 1;
}
