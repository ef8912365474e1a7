// The emulated chip, in this process: it must refuse what silicon would.
import { expect, test } from 'vitest';
import { findBoard, settingsOf } from '../../../host/device/boards/board.ts';
import { buildFirmware } from '../../../host/device/firmware/build.ts';
import {
  firmwareImage,
  rp2040BootChecksum,
  encodeUf2,
} from '../../../host/device/firmware/images.ts';
import { encodeFrame, FrameDecoder } from '../../../host/device/protocol/framing.ts';
import { FrameType } from '../../../host/device/protocol/protocol.ts';
import { Flash } from '../../../host/device/emulation/rp2040/flash.ts';
import { Pico } from '../../../host/device/emulation/rp2040/pico.ts';
import { usageOf } from '../../helpers/board/rig.ts';

const board = findBoard('pico');
const settings = settingsOf(board);
const image = await firmwareImage(board, await buildFirmware(board), 'uf2');
const FAMILY = 0xe48bff56;
const WFI_FOREVER = [0xbf30, 0xe7fd];

function powerUp(changes = {}, warnings = []) {
  return new Pico({ image, settings, ...changes }, (warning) => warnings.push(warning));
}

/** An image whose boot stage puts `r0` in that register, runs the instructions and sleeps. */
function bootStage(r0, instructions, family = FAMILY) {
  const bytes = Buffer.alloc(256);
  const loadFromByte128 = 0x481f;
  [loadFromByte128, ...instructions, ...WFI_FOREVER].forEach((half, at) =>
    bytes.writeUInt16LE(half, 2 * at),
  );
  bytes.writeUInt32LE(r0, 128);
  bytes.writeUInt32LE(rp2040BootChecksum(bytes.subarray(0, 252)), 252);
  return encodeUf2({ address: 0x10000000, bytes }, family);
}

/** How many of a burst of requests get their reply. */
function replies(pico, count) {
  const heard = [];
  pico.host.onByte = (byte) => heard.push(byte);
  for (let at = 1; at <= count; at++)
    pico.host.send(encodeFrame(FrameType.hello, at, Buffer.alloc(0)));
  pico.runUntil(pico.nanos + 50e6 + count * 10e6);
  const frames = new FrameDecoder().push(Uint8Array.from(heard));
  return frames.filter(({ type }) => type === FrameType.hello + FrameType.reply).length;
}

test('the image starts from its boot stage, reaches 125 MHz and sleeps', () => {
  const pico = powerUp();
  pico.runUntil(1e9);
  const before = usageOf(pico);
  pico.runUntil(21e9);
  expect((usageOf(pico).cycles - before.cycles) / 20 / 125e6).toBeCloseTo(1, 6);
  expect((usageOf(pico).awakeCycles - before.awakeCycles) / 20 / 125e6).toBeLessThan(0.001);
  expect(replies(pico, 1)).toBe(1);
});

test('the boot ROM refuses a damaged boot stage, and an image for another chip', () => {
  const damaged = Buffer.from(image);
  damaged[32 + 200] ^= 1;
  expect(() => powerUp({ image: damaged })).toThrow(/checksum is wrong/);
  expect(() => powerUp({ image: bootStage(0, [], 0xada52840) })).toThrow(/would ignore/);
});

const [LOAD_WORD, STORE_WORD, LOAD_HALF, UNDEFINED] = [0x6801, 0x6001, 0x8801, 0xde00];

test.each([
  ['an unaligned word', 0x20000002, LOAD_WORD, /not aligned/],
  ['an unaligned halfword', 0x20000001, LOAD_HALF, /not aligned/],
  ['a stack that leaves RAM', 0x1ffffffc, STORE_WORD, /undefined address/],
  ['flash that is not mapped', 0x10000100, LOAD_WORD, /not mapped/],
  ['a store to flash', 0x10000100, STORE_WORD, /not allowed/],
  ['a UART in reset', 0x40034018, LOAD_WORD, /held in reset/],
  ['a setting of the enabled flash interface', 0x18000014, STORE_WORD, /ignores this write/],
  ['an undefined instruction', 0, UNDEFINED, /trapped/],
])('%s is a fault', (_, address, instruction, message) => {
  expect(() => powerUp({ image: bootStage(address, [instruction]) }).runUntil(1e6)).toThrow(
    message,
  );
});

test.each([{ baud: 57600 }, { hostRxPin: 13 }])('a UART must be as it is wired: %o', (wiring) => {
  expect(() => powerUp({ settings: { ...settings, ...wiring } }).runUntil(1e9)).toThrow(/No UART/);
});

test('cycles are those of a Cortex-M0+', () => {
  const cycles = (instructions) => {
    const pico = powerUp({ image: bootStage(0x20000000, instructions) });
    pico.runUntil(1e6);
    return usageOf(pico).awakeCycles;
  };
  const [multiply, pushTwoWithLink, branch] = [0x4349, 0xb530, 0xe7ff];
  const extra = [multiply, LOAD_WORD, pushTwoWithLink, branch].map(
    (instruction) => cycles([instruction]) - cycles([]),
  );
  expect(extra).toEqual([1, 2, 4, 2]);
});

test('flash follows the rules of NOR', () => {
  const flash = new Flash(image);
  const at = 2 ** 20;
  flash.program(at, Buffer.alloc(256, 0x0f));
  flash.program(at, Buffer.alloc(256, 0xf5));
  expect(flash.cells[at]).toBe(0x05);
  flash.erase(at, 4096);
  expect(flash.cells[at]).toBe(0xff);
  expect(() => flash.erase(at + 256, 4096)).toThrow(/whole units of 4096/);
  expect(() => flash.program(at + 8, Buffer.alloc(256))).toThrow(/whole units of 256/);
  expect(() => flash.erase(0, 4096)).toThrow(/free flash/);
});

test('no byte is lost from a sender that does not wait, while replies queue up', () => {
  const pico = powerUp();
  pico.host.hasFlowControl = false;
  expect(replies(pico, 300)).toBe(300);
});

test("the chip's watchdog restarts firmware that has stopped", () => {
  const warnings = [];
  const pico = powerUp({}, warnings);
  pico.runUntil(1e9);
  pico.chip.core.enabledInterrupts = 0;
  pico.runUntil(8.5e9);
  expect(warnings).toEqual([]);
  pico.runUntil(9.5e9);
  expect(warnings).toEqual([expect.stringMatching(/watchdog has restarted/)]);
  expect(replies(pico, 1)).toBe(1);
});
