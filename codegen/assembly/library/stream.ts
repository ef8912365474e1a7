// Samples as they arrive. Each channel's history is the lead, which the filters look back on, and
// then the window. A new block lands at its end and is conditioned there.

import { copy, takeChannel } from '../kernels';
import {
  BLOCK_SAMPLES,
  CHANNEL_COUNT,
  HOP_SAMPLES,
  LEAD_SAMPLES,
  WINDOW_SAMPLES,
} from '../settings';
import { clear } from './memory';
import { traceBlock, tracing } from './trace';

export const HISTORY_SAMPLES = LEAD_SAMPLES + WINDOW_SAMPLES;
export const HISTORY_STRIDE = HISTORY_SAMPLES * 4;

/** One block of interleaved 24-bit samples, written by the firmware. */
export const INPUT = memory.data(BLOCK_SAMPLES * CHANNEL_COUNT * 4, 4);

/** The stream's first frame. It is taken from every later one, so no offset reaches a filter. */
export const ORIGINS = memory.data(CHANNEL_COUNT * 4, 4);
const HISTORY = memory.data(CHANNEL_COUNT * HISTORY_STRIDE, 4);

let started = false;
let filled = 0;

export function historyOf(channel: i32): usize {
  return HISTORY + channel * HISTORY_STRIDE;
}

export function blockOf(channel: i32): usize {
  return historyOf(channel) + filled * 4;
}

export function resetStream(): void {
  for (let channel = 0; channel < CHANNEL_COUNT; channel++)
    clear(historyOf(channel), LEAD_SAMPLES * 4);
  started = false;
  filled = LEAD_SAMPLES;
}

export function receiveBlock(): void {
  if (!started) copy(ORIGINS, INPUT, CHANNEL_COUNT);
  started = true;
  for (let at = 0, block = blockOf(0); at < CHANNEL_COUNT * 4; at += 4, block += HISTORY_STRIDE) {
    takeChannel(block, INPUT + at, BLOCK_SAMPLES, CHANNEL_COUNT, ORIGINS + at);
  }
  traceStage(0);
}

export function traceStage(stage: i32): void {
  if (!tracing) return;
  for (let channel = 0; channel < CHANNEL_COUNT; channel++) {
    traceBlock(stage * CHANNEL_COUNT + channel, blockOf(channel));
  }
}

/** Keeps the conditioned block, and says whether it completed a window. */
export function keepBlock(): bool {
  filled += BLOCK_SAMPLES;
  return filled == HISTORY_SAMPLES;
}

export function slideWindow(): void {
  filled -= HOP_SAMPLES;
  for (let channel = 0; channel < CHANNEL_COUNT; channel++) {
    copy(historyOf(channel), historyOf(channel) + HOP_SAMPLES * 4, filled);
  }
}
