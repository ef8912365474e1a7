import { biquad, widen } from '../kernels';
import { WINDOW_SAMPLES } from '../settings';
import { WORK } from './memory';
import { setPart } from './part';
import { WINDOW, windowExponent } from './window';

/** Leaves room for a section's gain of 16. Beyond that, samples saturate. */
const EXTRA_BITS = 12;
const SECTION_BYTES = 20;
const STATE = WORK;
const SAMPLES = WORK + 24;

/** Runs second-order sections from rest, starting `lead` samples before the window. */
export function filterBandRecursively(sections: usize, sectionCount: i32, lead: i32): void {
  widen(SAMPLES, WINDOW - lead * 2, lead + WINDOW_SAMPLES, EXTRA_BITS);
  for (
    const end = sections + sectionCount * SECTION_BYTES;
    sections < end;
    sections += SECTION_BYTES
  ) {
    store<i64>(STATE, 0, 0);
    store<i64>(STATE, 0, 8);
    store<i64>(STATE, 0, 16);
    biquad(SAMPLES, lead + WINDOW_SAMPLES, sections, STATE);
  }
  setPart(SAMPLES + lead * 4, WINDOW_SAMPLES, windowExponent - EXTRA_BITS);
}
