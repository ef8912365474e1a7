// The converter of an emulated ADS1299: its timing, and the frame that its registers and inputs
// give.

import { INPUTS_PER_CHIP } from '../../boards/source-settings.ts';
import { SAMPLE_BYTES } from '../../../reference/samples.ts';
import { gainOf, Register } from './ads1299-registers.ts';
import { convert } from './wiring.ts';

export const CLOCK_NANOS = 1e9 / 2_048_000;
export const FRAME_BYTES = SAMPLE_BYTES * (1 + INPUTS_PER_CHIP);

const POWERED_DOWN = 0x80;
const INPUT_SELECTION = 0x07;
const COMPARATORS_ON = 0x02;

export function periodNanos(registers: Uint8Array): number {
  return CLOCK_NANOS * (128 << (registers[Register.config1] & 7));
}

/** From START to the first frame: the digital filter settles in four periods. */
export function settlingNanos(registers: Uint8Array): number {
  return 4 * periodNanos(registers) + 8 * CLOCK_NANOS;
}

/** The status word, then each channel. Without a reference, every channel reads zero. */
export function convertFrame(
  registers: Uint8Array,
  inputs: Float64Array[],
  sample: number,
  hasReference: boolean,
): Buffer {
  const frame = Buffer.alloc(FRAME_BYTES);
  let open = 0;
  inputs.forEach((input, channel) => {
    const setting = registers[Register.channel1 + channel];
    if (setting & (POWERED_DOWN | INPUT_SELECTION)) return;
    if (input.length === 0) open |= 1 << channel;
    const count = hasReference ? convert(input, sample, gainOf(setting) ?? 1) : 0;
    frame.writeIntBE(count, SAMPLE_BYTES * (1 + channel), SAMPLE_BYTES);
  });
  if (!(registers[Register.config4] & COMPARATORS_ON)) open = 0;
  const positive = (registers[Register.offPositive] = open & registers[Register.sensePositive]);
  const negative = (registers[Register.offNegative] = open & registers[Register.senseNegative]);
  frame.writeUIntBE(0xc00000 | (positive << 12) | (negative << 4), 0, SAMPLE_BYTES);
  return frame;
}
