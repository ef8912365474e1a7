import { biquad } from '../kernels';
import { BLOCK_SAMPLES, CHANNEL_COUNT } from '../settings';
import { blockOf, HISTORY_STRIDE } from './stream';

export const BIQUAD_STATE_BYTES = 20;

/** Runs one second-order section over the newest block of every channel. */
export function filterBlocks(coefficients: usize, states: usize): void {
  const end = states + CHANNEL_COUNT * BIQUAD_STATE_BYTES;
  for (
    let block = blockOf(0);
    states < end;
    states += BIQUAD_STATE_BYTES, block += HISTORY_STRIDE
  ) {
    biquad(block, BLOCK_SAMPLES, coefficients, states);
  }
}
