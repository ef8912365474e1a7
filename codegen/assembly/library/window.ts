// The channel under analysis, scaled to fill 16 bits: its unit is 2^windowExponent µV.

import { HISTORY_EXPONENT, LEAD_SAMPLES } from '../settings';
import { HISTORY_SAMPLES, narrowHistory } from './stream';
import { traceSamples, tracing } from './trace';

/** LEAD_SAMPLES, then the window. One spare sample lets an odd count be copied as whole words. */
const LEAD = memory.data((HISTORY_SAMPLES + 1) * 2, 4);
export const WINDOW = LEAD + LEAD_SAMPLES * 2;
export let windowExponent = 0;

export function narrowWindow(channel: i32): void {
  windowExponent = HISTORY_EXPONENT + narrowHistory(LEAD, channel);
}

export function loadWindow(channel: i32): void {
  narrowWindow(channel);
  if (tracing) traceSamples(LEAD, HISTORY_SAMPLES, windowExponent);
}
