// Digests (hashes) of the signal after each stage. They are computed only when the host asks for
// them, in order to find the first stage at which a board differs from the reference.

import { BLOCK_SAMPLES, DIGESTS_AT, WINDOW_DIGESTS_AT } from '../settings';
import { RECORD } from './record';

export let tracing = false;
let nextDigest: usize = 0;

export function resetTrace(enabled: bool): void {
  tracing = enabled;
}

function fold(digest: i32, word: i32): i32 {
  return rotl((digest ^ word) * 0x01000193, 13);
}

/** Adds a block to the running digest of one stage and channel. */
export function traceBlock(index: i32, block: usize): void {
  const at = RECORD + (DIGESTS_AT + index) * 4;
  for (let i = 0; i < BLOCK_SAMPLES; i++)
    store<i32>(at, fold(load<i32>(at), load<i32>(block + i * 4)));
}

export function beginWindowTrace(): void {
  nextDigest = RECORD + WINDOW_DIGESTS_AT * 4;
}

export function traceSamples(samples: usize, count: i32, exponent: i32): void {
  let digest = exponent;
  for (let i = 0; i < count; i++) digest = fold(digest, load<i16>(samples + i * 2));
  store<i32>(nextDigest, digest);
  nextDigest += 4;
}
