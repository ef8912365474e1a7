// An emulated OpenBCI Cyton (firmware 3) with an optional Daisy, as seen on its dongle's serial
// line.

import { GAINS, INPUTS_PER_CHIP } from '../../boards/source-settings.ts';
import { SAMPLE_BYTES } from '../../../reference/samples.ts';
import { filteredSquare } from './test-current.ts';
import { convert, type Inputs } from './wiring.ts';

export const PACKET_BYTES = 33;
const PERIOD_NANOS = 4e6;
/** A Cyton ignores commands for this long after a reset. */
const RESET_NANOS = 500e6;
const COMMAND_NANOS = 1e9;
const CHANNEL_LETTERS = '12345678QWERTYUI';
const CHANNEL_COMMAND = /^x([1-8QWERTYUI])([01])([0-6])([0-7])[01]{3}X$/;
const LEAD_OFF_COMMAND = /^z([1-8QWERTYUI])[01]([01])Z$/;
/** By its first letter. It ends with that letter's capital. */
const COMMAND_LENGTHS: Record<string, number> = { x: 9, z: 5 };
/** Each reset selects this lead-off current. */
const TEST_CURRENT = { microamperes: 0.006, halfCycleNanos: 16e6 };
const SERIES_OHMS = 2200;

export class Cyton {
  /** Packets sent since power-up. The signal advances only while the Cyton is streaming. */
  packets = 0;
  private daisy = false;
  private channels: { on: boolean; gain: number; tested: boolean }[] = [];
  private counter = 0;
  private nextPacketNanos = Infinity;
  private deafUntil = 0;
  private reply = '';
  private command = { text: '', since: 0 };

  /** `signal` and `ohms` cover each input, and 16 mean a Daisy. `now` gives nanoseconds. */
  constructor(
    private readonly signal: Inputs,
    private readonly now: () => number,
    private readonly ohms: number[] = [],
  ) {
    this.restoreDefaults();
  }

  get nextEventNanos(): number {
    return this.reply ? this.deafUntil : this.nextPacketNanos;
  }

  receive(bytes: Uint8Array): void {
    for (const letter of Buffer.from(bytes).toString('latin1')) {
      const now = this.now();
      if (now < this.deafUntil) return;
      if (now > this.command.since + COMMAND_NANOS) this.command.text = '';
      if (this.command.text) this.continueCommand(letter);
      else this.obey(letter, now);
    }
  }

  /** Returns the reply and the packets that are due by now. */
  transmit(): Buffer {
    // An alarm may round its time down to a whole nanosecond.
    const now = this.now() + 1;
    if (now < this.deafUntil) return Buffer.of();
    const due: Buffer[] = [Buffer.from(this.reply)];
    this.reply = '';
    for (; this.nextPacketNanos <= now; this.nextPacketNanos += PERIOD_NANOS)
      due.push(this.nextPacket());
    return Buffer.concat(due);
  }

  private restoreDefaults(): void {
    const { microvolts } = this.signal;
    this.daisy = microvolts.length > INPUTS_PER_CHIP;
    this.channels = microvolts.map(() => ({ on: true, gain: 24, tested: false }));
    this.nextPacketNanos = Infinity;
  }

  private obey(letter: string, now: number): void {
    if (letter === 'v') {
      this.restoreDefaults();
      this.deafUntil = now + RESET_NANOS;
      const chips = this.daisy ? ['Board', 'Daisy'] : ['Board'];
      const lines = chips.map((chip) => `On ${chip} ADS1299 Device ID: 0x3E\n`).join('');
      this.say(`OpenBCI V3 8-16 channel\n${lines}LIS3DH Device ID: 0x33\nFirmware: v3.1.2\n`);
    } else if (letter === 'b') {
      this.counter = 0;
      this.nextPacketNanos = now + PERIOD_NANOS;
    } else if (letter === 's') {
      this.nextPacketNanos = Infinity;
    } else if (letter === 'c' && this.daisy) {
      this.daisy = false;
      this.say('daisy removed');
    } else if (letter in COMMAND_LENGTHS) {
      this.command = { text: letter, since: now };
    }
  }

  private continueCommand(letter: string): void {
    const text = (this.command.text += letter);
    if (letter !== text[0].toUpperCase() && text.length < COMMAND_LENGTHS[text[0]]) return;
    this.command.text = '';
    const [, name, ...fields] = CHANNEL_COMMAND.exec(text) ?? LEAD_OFF_COMMAND.exec(text) ?? [];
    if (!name) return this.say('Failure: too few chars');
    const channel = CHANNEL_LETTERS.indexOf(name);
    const [off, gain, input] = fields;
    // The electrodes are on the N inputs, so only that side's current crosses them.
    const [kind, change] =
      text[0] === 'z'
        ? ['Lead off', { tested: fields[0] === '1' }]
        : ['Channel', { on: off === '0' && input === '0', gain: GAINS[Number(gain)] }];
    this.channels[channel] = { ...this.channels[channel], ...change };
    this.say(`Success: ${kind} set for ${channel + 1}`);
  }

  /** A Cyton sends no text while it is streaming. */
  private say(text: string): void {
    if (this.nextPacketNanos === Infinity) this.reply += `${text}$$$`;
  }

  private nextPacket(): Buffer {
    this.signal.generateUpTo?.(this.packets);
    const packet = Buffer.alloc(PACKET_BYTES);
    packet.set([0xa0, this.counter % 256]);
    packet[PACKET_BYTES - 1] = 0xc0;
    const first = this.daisy && this.counter % 2 === 0 ? INPUTS_PER_CHIP : 0;
    for (let slot = 0; slot < INPUTS_PER_CHIP; slot++)
      packet.writeIntBE(this.count(first + slot), 2 + SAMPLE_BYTES * slot, SAMPLE_BYTES);
    this.counter++;
    this.packets++;
    return packet;
  }

  /** With a Daisy, a value is the mean of two samples, and the first packet holds zeros. */
  private count(channel: number): number {
    const { on, gain, tested } = this.channels[channel];
    if (!on || (this.daisy && this.counter === 0)) return 0;
    const peak = tested ? TEST_CURRENT.microamperes * ((this.ohms[channel] ?? 0) + SERIES_OHMS) : 0;
    const at = (ago: number): number => {
      const nanos = this.nextPacketNanos - ago * PERIOD_NANOS;
      const added = peak * filteredSquare(nanos, TEST_CURRENT.halfCycleNanos, PERIOD_NANOS);
      return convert(this.signal.microvolts[channel], this.packets - ago, gain, added);
    };
    return this.daisy ? Math.trunc((at(1) + at(0)) / 2) : at(0);
  }
}
