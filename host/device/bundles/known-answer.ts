// The test that a board runs before it accepts an image. docs/internals/image.md defines it.

import type { Plan } from '../../../codegen/plan/plan.ts';
import { pack } from '../../support/bytes.ts';
import { crc32 } from '../../support/crc32.ts';
import { runReference } from '../../reference/integer/run.ts';
import { expectedRecord } from './output-record.ts';

interface KnownAnswerInput {
  channelCount: number;
  blockFrames: number;
  blocks: number;
  sampleBits: number;
}

const VERSION = 1;
const SEED = 0x9e3779b9;
/** The noise spans 2^6 µV, about as much as EEG does. */
const NOISE_EXPONENT = 6;

/** A test of one whole window, covering every feature and intermediate result of the model. */
export function knownAnswerOf(plan: Plan): Uint8Array {
  const input = {
    channelCount: plan.channels.length,
    blockFrames: plan.blockSamples,
    blocks: Math.ceil(plan.windowSamples / plan.blockSamples),
    sampleBits: Math.min(Math.max(NOISE_EXPONENT - plan.countExponent, 2), 24),
  };
  return encodeKnownAnswer(input, (counts) =>
    Array.from(runReference(plan, counts), expectedRecord),
  );
}

/** `answer` returns the expected output records, or their first words, for the test's samples. */
export function encodeKnownAnswer(
  input: KnownAnswerInput,
  answer: (counts: Int32Array[]) => Int32Array[],
): Uint8Array {
  const records = answer(noise(input));
  const bytes = Buffer.concat(records.map(({ buffer }) => new Uint8Array(buffer)));
  const { blocks, sampleBits } = input;
  return pack([VERSION, blocks, SEED, sampleBits, records[0].length, crc32(bytes)]);
}

function noise({ channelCount, blockFrames, blocks, sampleBits }: KnownAnswerInput): Int32Array[] {
  const counts = Array.from({ length: channelCount }, () => new Int32Array(blocks * blockFrames));
  let state = SEED;
  for (let frame = 0; frame < blocks * blockFrames; frame++) {
    for (const channel of counts) {
      state ^= state << 13;
      state ^= state >>> 17;
      state ^= state << 5;
      channel[frame] = (state >>> (32 - sampleBits)) - 2 ** (sampleBits - 1);
    }
  }
  return counts;
}
